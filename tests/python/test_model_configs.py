"""A model's own settings, in Python, Dask and the tool, against the extractors of transformers."""
import json
import pickle

import dask.array as da
import numpy as np
import pytest
import soundfile
import transformers
from speech_and_tool import by_tool, run_tool, speech

import qft
import qft.dask

pytestmark = pytest.mark.filterwarnings("ignore:At least one mel filter", "ignore:.*the features take only")

# Those of docs/features.md. That of AST is Kaldi's, which holds before the levels are scaled.
TOLERANCES = {"Whisper": 1e-4, "Parakeet": 5e-4, "SeamlessM4T": 1e-3, "Speech2Text": 5e-3, "AST": 2e-3, "Clap": 5e-2}
# Each setting's values beside the extractor's default.
SETTINGS = {
    "Whisper": dict(feature_size=[128, 23], sampling_rate=[24000], hop_length=[100, 333], chunk_length=[1, 10],
                    n_fft=[512, 1000], return_attention_mask=[True]),
    "Parakeet": dict(feature_size=[128, 23], sampling_rate=[8000, 22050], hop_length=[100, 333], n_fft=[600, 1024],
                     win_length=[255, 512], preemphasis=[None, 0.0, 0.5]),
    "SeamlessM4T": dict(num_mel_bins=[23, 64], sampling_rate=[8000, 22050], padding_value=[1, -3.5]),
    "Speech2Text": dict(num_mel_bins=[23, 64], sampling_rate=[8000, 22050], do_ceptral_normalize=[False],
                        normalize_means=[False], normalize_vars=[False], padding_value=[1.0]),
    "AST": dict(num_mel_bins=[23, 64], sampling_rate=[8000, 32000], max_length=[1, 128], do_normalize=[False],
                mean=[-6.845978, 2], std=[5.5654526, 1], padding_value=[1.0]),
    "Clap": dict(feature_size=[32], sampling_rate=[32000], hop_length=[320], max_length_s=[8], fft_window_size=[2048],
                 frequency_min=[50], frequency_max=[8000], truncation=["rand_trunc"], padding=["repeat", "pad"])}
WHISPER = {"feature_extractor_type": "WhisperFeatureExtractor"}


def extractor_of(name, **settings):
    return getattr(transformers, f"{name}FeatureExtractor")(**settings)


def extracted(extractor, x, **options):
    return extractor(x, sampling_rate=extractor.sampling_rate, return_tensors="np", **options)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", SETTINGS)
def test_a_saved_config_gives_what_its_extractor_gives(name, seed, tmp_path, on_this_thread):
    rng = np.random.default_rng([seed, len(name)])
    settings = {key: values[rng.integers(len(values))] for key, values in SETTINGS[name].items()
                if seed > 0 and rng.random() < 0.5}
    extractor = extractor_of(name, **settings)
    extractor.save_pretrained(tmp_path / "model")
    rate = extractor.sampling_rate
    x = speech(rate)[rate // 2:][:rng.integers(rate // 4, 6 * rate)]
    expected = extracted(extractor, x)[extractor.model_input_names[0]]

    features = qft.Features.from_config(tmp_path / "model/preprocessor_config.json")
    actual = features(x[None])
    assert (actual.shape, actual.dtype) == (expected.shape, np.float32)
    scale = 0.5 / extractor.std if name == "AST" and extractor.do_normalize else 1
    assert np.abs(actual - expected).max() <= TOLERANCES[name] * scale
    soundfile.write(tmp_path / "a.wav", x, rate, "FLOAT")
    output, = qft.dask.features_of_files([tmp_path / "a.wav"], tmp_path / "out", config=tmp_path / "model")
    for same in (by_tool(tmp_path, x, rate, "--config", "model"), np.load(output),
                 qft.dask.features(da.from_array(x[None], 9000), rate, config=tmp_path / "model").compute(),
                 pickle.loads(pickle.dumps(qft.Features.from_config(extractor.to_dict())))(x[None])):
        assert np.array_equal(same, actual)


@pytest.mark.parametrize("name, padding", [("Parakeet", "longest"), ("SeamlessM4T", True), ("Speech2Text", True)])
def test_a_batch_leaves_its_padding_out_of_the_statistics(name, padding):
    extractor = extractor_of(name)
    clips = [speech()[8000:8000 + length] for length in (30001, 4000, 16000, 4160)]
    expected = extracted(extractor, clips, padding=padding)
    padded, counts = qft.Features.from_config(extractor.to_dict()).clips(clips)
    assert padded.shape == expected["input_features"].shape
    assert np.abs(padded - expected["input_features"]).max() <= TOLERANCES[name]
    assert np.array_equal(np.arange(padded.shape[1]) < counts[:, None], expected["attention_mask"])


def test_whisper_pads_and_cuts_samples(tmp_path):
    extractor = extractor_of("Whisper")
    clips = [speech()[:0], speech()[20000:20090], speech() / 100, np.tile(speech(), 5)]
    padded, _ = qft.Features.from_config(WHISPER).clips(clips)
    assert np.abs(padded - extracted(extractor, clips)["input_features"]).max() <= TOLERANCES["Whisper"]
    (tmp_path / "c.json").write_text(json.dumps(WHISPER))
    assert "only the first 30 s" in run_tool(tmp_path, clips[-1], 16000, "--config", "c.json").stderr
    assert np.array_equal(np.load(tmp_path / "out.npy"), padded[-1:])
    with pytest.warns(UserWarning, match="only its first 30 s"):
        qft.dask.features_of_files([tmp_path / "in.wav"], tmp_path / "out", config=WHISPER)
    with pytest.raises(ValueError, match="other settings"):
        qft.dask.features_of_files([tmp_path / "in.wav"], tmp_path / "out", config=WHISPER | {"feature_size": 128})


def test_a_clip_that_clap_would_cut_at_random_is_refused(tmp_path):
    extractor_of("Clap", max_length_s=1).save_pretrained(tmp_path)
    features, x = qft.Features.from_config(tmp_path), speech(48000)[:48001]
    assert features(x[:-1]).shape == (4, 101, 64)
    for call in (lambda: features(x), lambda: features.clips([x[:9], x]),
                 lambda: qft.dask.features(x, 48000, config=tmp_path)):
        with pytest.raises(ValueError, match="48000 samples, and the setting 'truncation' is fusion"):
            call()
    assert "'truncation' is fusion" in run_tool(tmp_path, x, 48000, "--config", ".").stderr
    with pytest.raises(RuntimeError, match="truncation"):
        qft.dask.features_of_files([tmp_path / "in.wav"], tmp_path / "out", config=tmp_path)
    uncut = qft.Features.from_config(tmp_path, clip_samples=0)(x[None])
    output, = qft.dask.features_of_files([tmp_path / "in.wav"], tmp_path / "uncut", config=tmp_path, clip_samples=0)
    for same in (np.load(output), qft.dask.features(x[None], 48000, config=tmp_path, clip_samples=0).compute(),
                 by_tool(tmp_path, x, 48000, "--config", ".", "--clip-samples", 0)):
        assert np.array_equal(same, uncut)


def test_settings_that_the_extractors_themselves_pass_over():
    """Published files have these, though save_pretrained would not write them."""
    for name, more in [("Clap", dict(chunk_length_s=10, n_fft=1024, nb_max_frames=1000)),
                       ("SeamlessM4T", dict(language_code=["__eng__"], src_lang="eng", tgt_lang="fra"))]:
        settings = extractor_of(name).to_dict()
        assert qft.Features.from_config(settings | more).settings == qft.Features.from_config(settings).settings
    untyped = qft.Features.from_config({"do_ceptral_normalize": True, "feature_size": 80})
    assert np.array_equal(untyped(speech()), qft.features(speech(), 16000, "speech2text"))


def nested(depth):
    """A config that is nested so deep, within a setting that changes nothing."""
    return json.dumps(WHISPER)[:-1] + f', "mel_filters": {"[" * (depth - 1)}"[[\\"["{"]" * (depth - 1)}}}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_gives_the_same_however_it_was_saved(encoding, tmp_path):
    settings = WHISPER | {"chunk_length": 1.0, "feature_size": 20, "processor_class": "é\U0001F3A4"}
    x = speech()[:9000]
    expected = qft.Features.from_config(settings)(x)
    for text in (json.dumps(settings, indent=2, ensure_ascii=False).replace("\n", "\r\n"),
                 "\n" + json.dumps({"feature_extractor": settings, "processor_class": "WhisperProcessor"})):
        (tmp_path / "c.json").write_bytes(text.encode(encoding))
        assert np.array_equal(qft.Features.from_config(str(tmp_path / "c.json"))(x), expected)
        assert np.array_equal(by_tool(tmp_path, x, 16000, "--config", "c.json")[0], expected)


def test_a_file_at_the_limits_is_read(tmp_path):
    (tmp_path / "c.json").write_text(nested(32).ljust(16 << 20))
    assert qft.Features.from_config(tmp_path / "c.json").width == 80
    assert by_tool(tmp_path, speech(), 16000, "--config", "c.json").shape == (1, 80, 3000)


def config_of(name, **settings):
    return json.dumps({"feature_extractor_type": f"{name}FeatureExtractor"} | settings)


BAD_FILES = [
    (config_of("Wav2Vec2"), "'Wav2Vec2FeatureExtractor', which is unknown; qft has WhisperFeatureExtractor"),
    ("{}", "'feature_extractor_type' is missing"),
    (config_of("Whisper", dither=1e-4), "'dither' must be 0"),
    (config_of("Whisper", padding_value=1), "'padding_value' must be 0"),
    (config_of("Whisper", padding_side="left"), "'padding_side' must be right"),
    (config_of("Whisper", do_normalize=True), "'do_normalize' is not one that qft can follow"),
    (config_of("Whisper", n_fft=401), "'n_fft' is odd"),
    (config_of("Whisper", n_fft="400"), "'n_fft' must be a number"),
    (config_of("Whisper", hop_length=0), "'hop_length' must be a whole number"),
    (config_of("Whisper", hop_length=10**30), "'hop_length' must be a whole number"),
    (config_of("Whisper", chunk_length=1e-9), "'chunk_length' must give a whole number"),
    (config_of("Whisper", feature_size=True), "'feature_size' must be a number"),
    (config_of("Whisper", feature_size=5000), "bands is 5000"),
    (config_of("Whisper", **{"\x1b[2J": 1}), r"\x1b[2J"),
    (config_of("SeamlessM4T", stride=3), "'stride' must be 2"),
    (config_of("SeamlessM4T", mel_filters=[[1]]), "'mel_filters' is not one"),
    (config_of("Speech2Text", dither=1), "'dither'"),
    (config_of("Speech2Text", normalize_vars="no"), "'normalize_vars' must be true or false"),
    (config_of("AST", std=0), "'std' must be positive"),
    (config_of("Clap", top_db=80), "'top_db'"),
    (config_of("Clap", padding="max_length"), "'padding' must be"),
    (config_of("Clap", truncation="none"), "'truncation' must be"),
    ("", "not valid JSON"),
    ('{"a": 1,\n}', "line 2"),
    ("[]", "one object"),
    ('{"a": "\xe9"}'.encode("latin-1"), "save it as UTF-8"),
    (nested(33), "nested more than 32 deep"),
    ("[" * 1_000_000, "nested more than 32 deep"),
    (config_of("Whisper").ljust((16 << 20) + 1), "more than 16 MiB")]


@pytest.mark.parametrize("text, says", BAD_FILES, ids=range(len(BAD_FILES)))
def test_a_bad_file_is_refused_by_name(text, says, tmp_path):
    (tmp_path / "c.json").write_bytes(text if isinstance(text, bytes) else text.encode())
    with pytest.raises(ValueError) as raised:
        qft.Features.from_config(tmp_path / "c.json")
    assert says in str(raised.value)
    result = run_tool(tmp_path, speech()[:999], 16000, "--config", "c.json")
    assert result.returncode == 1 and says in result.stderr and not (tmp_path / "out.npy").exists()


def test_a_config_keeps_its_rate_and_takes_options(tmp_path):
    with pytest.raises(ValueError, match="16000 Hz, not 44100 Hz"):
        qft.features(np.zeros(9), 44100, config=WHISPER)
    with pytest.raises(TypeError, match="not both"):
        qft.Features(16000, "kaldi", config=WHISPER)
    with pytest.raises(FileNotFoundError, match="preprocessor_config.json"):
        qft.Features.from_config(tmp_path)
    unpadded = qft.Features.from_config(WHISPER, dtype=float, clip_samples=0, layout="frames_first")
    assert np.array_equal(unpadded(speech()), qft.features(speech(), 16000, "whisper", dtype=float))
