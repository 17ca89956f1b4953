"""The default reader of features_of_files: a file gives all of its sound, or is refused with a message."""
import io
import shutil
import struct
import subprocess
import sys

import numpy as np
import pytest
import soundfile
import soxr
from sounds import read_whole

import qft
import qft.dask

RATE = 16000
SOUND = np.random.default_rng(1).integers(-9000, 9000, (20001, 2)).astype(np.int16)
SAMPLES = SOUND / np.float32(32768)
ID3V2 = b"ID3\3\0\0\0\0\0\x10" + bytes(16)
ID3V1 = b"TAG" + b"\xe9" * 125
APE = b"\xe9" * 9 + b"APETAGEX" + struct.pack("<IIII8x", 2000, 41, 1, 0)


@pytest.fixture
def read(tmp_path):
    """Returns the samples of a file with these bytes, whose name tells nothing of its format."""
    def read(data):
        (tmp_path / "in").write_bytes(data)
        return read_whole(tmp_path / "in").samples
    return read


@pytest.fixture
def ffmpeg(tmp_path):
    """Returns the bytes that ffmpeg makes of SOUND, or of other bytes."""
    def ffmpeg(arguments, data=None):
        (tmp_path / "source").write_bytes(data or written("WAV"))
        subprocess.run(["ffmpeg", "-nostdin", "-y", "-v", "error", "-i", "source", *arguments.split(), "made"],
                       cwd=tmp_path, check=True)
        return (tmp_path / "made").read_bytes()
    return ffmpeg


def written(form, subtype=None, sound=SOUND, **options):
    file = io.BytesIO()
    soundfile.write(file, sound / 32768 if subtype in ("FLOAT", "DOUBLE") else sound, RATE, subtype, format=form,
                    **options)
    return file.getvalue()


def by_soundfile(data):
    """Decodes in one call, with no seek."""
    with soundfile.SoundFile(io.BytesIO(data)) as sound:
        return sound.read(sound.frames, "float32", always_2d=True)


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def wav(*chunks, bits=16, sample_bytes=2):
    fields = struct.pack("<HHIIHH", 1, 2, RATE, 2 * sample_bytes * RATE, 2 * sample_bytes, bits)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", fields) + b"".join(chunks))


def ogg_pages(data):
    pages = []
    while data:
        size = 27 + data[26] + sum(data[27:27 + data[26]])
        pages.append(bytearray(data[:size]))
        data = data[size:]
    return pages


def with_checksum(page):
    page[22:26], crc = bytes(4), 0
    for byte in page:
        crc ^= byte << 24
        for _ in range(8):
            crc = crc << 1 ^ (0x104C11DB7 if crc >> 31 else 0)
    page[22:26] = struct.pack("<I", crc)


SNDFILE_FORMATS = [(form, subtype) for form in ("WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "AU", "FLAC", "OGG")
                   for subtype in soundfile.available_subtypes(form)
                   if not subtype.startswith(("MPEG", "DWVW"))]  # libsndfile cannot both write and read these


@pytest.mark.parametrize("form, subtype", SNDFILE_FORMATS)
def test_libsndfiles_formats_give_its_bits_without_pyav(form, subtype, read, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    data = written(form, subtype, SOUND[:, 0])
    expected = by_soundfile(data)
    for dressed in data, ID3V2 + data + APE + ID3V1, data + bytes(5000), data + b"\r\n":
        assert np.array_equal(read(dressed), expected)
    assert np.array_equal(read(data + ID3V2 + data), np.concatenate([expected, expected]))
    with pytest.raises(ValueError, match="cut short|damaged"):
        read(data[:len(data) * 7 // 10])
    with pytest.raises(ValueError, match="left out"):
        read(data + SOUND.tobytes())


def test_a_format_for_ffmpeg_asks_for_pyav(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(ValueError, match="install the package av"):
        read(written("MP3"))


@pytest.mark.parametrize("arguments", [
    "-c:a pcm_s64le -f wav", "-c:a pcm_f64le -f w64", "-c:a pcm_s16le -f voc", "-f tta", "-c:a alac -f caf", "-f sox",
    "-f ircam", "-c:a pcm_s16le -f matroska", "-c:a pcm_s16le -f avi",
    "-c:a alac -f mp4 -movflags frag_keyframe+empty_moov -frag_duration 200000"])
def test_other_lossless_formats(arguments, read, ffmpeg):
    assert np.array_equal(read(ffmpeg(arguments)), SAMPLES)


def test_a_voc_whose_size_is_8_too_small_as_sox_writes_it(read):
    data = written("VOC")
    size = int.from_bytes(data[27:30], "little")
    assert np.array_equal(read(data[:27] + (size - 8).to_bytes(3, "little") + data[30:]), SAMPLES)


def test_a_sphere_file_is_held_to_its_count(read):
    whole = written("NIST")
    for data in whole, whole.replace(b"sample_count", b"other_count_"):
        assert np.array_equal(read(data + ID3V1), SAMPLES)
        assert np.array_equal(read(data + whole), np.tile(SAMPLES, (2, 1)))
    with pytest.raises(ValueError, match="cut short"):
        read(whole[:-400])
    with pytest.raises(ValueError, match="left out"):
        read(whole + SOUND.tobytes())


def test_eight_channels(read, ffmpeg):
    sound = SOUND[:20000].reshape(-1, 8)
    assert np.array_equal(read(ffmpeg("-f wv", written("WAV", sound=sound))), sound / np.float32(32768))


def test_the_samples_of_a_wav_may_lie_in_many_chunks(read):
    chunks = [chunk(b"kiwi", bytes(9)) + chunk(b"data", part.tobytes()) for part in np.array_split(SOUND, 100)]
    assert np.array_equal(read(wav(*chunks)), SAMPLES)
    with pytest.raises(ValueError, match="cut short"):
        read(wav(*chunks)[:-40])


@pytest.mark.parametrize("place", [lambda values: values, lambda values: values & 0xFFFFFF, lambda values: values << 8])
def test_24_bits_at_either_end_of_32(place, read):
    values = SOUND.astype("<i4") * 255
    assert np.array_equal(read(wav(chunk(b"data", place(values).tobytes()), bits=24, sample_bytes=4)), values / 2 ** 23)


@pytest.mark.parametrize("bits, factor", [(16, 1), (24, 256), (24, 65535)])
def test_spare_bytes_that_cannot_be_placed_are_refused(bits, factor, read):
    with pytest.raises(ValueError, match=f"samples of {bits} bits"):
        read(wav(chunk(b"data", (SOUND.astype("<i4") * factor).tobytes()), bits=bits, sample_bytes=4))


def test_a_wav_whose_size_is_not_the_true_one(read):
    def with_size(size, trailer=b""):
        field = struct.pack("<I", size)
        return b"RIFF" + field + wav()[8:] + b"data" + field + SOUND.tobytes() + trailer

    for size in 0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000, 0x80000000:
        assert np.array_equal(read(with_size(size)), SAMPLES)
    assert np.array_equal(read(with_size(0x7FFF0000, chunk(b"LIST", b"INFO" + chunk(b"INAM", b"a\0")))), SAMPLES)
    assert np.array_equal(read(2 * with_size(0xFFFFFFFF)), np.tile(SAMPLES, (2, 1)))
    for size in 0, 4000, SOUND.nbytes - 400:
        with pytest.raises(ValueError, match="no samples|covers only"):
            read(with_size(size))


def test_a_flac_whose_count_is_not_the_true_one(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    data = written("FLAC")
    for count in 0, 5000:
        assert np.array_equal(read(data[:22] + struct.pack(">I", count) + bytes(16) + data[42:]), SAMPLES)
    with pytest.raises(ValueError, match="damaged|libsndfile"):
        read((data[:22] + bytes(20) + data[42:])[:-999])


def test_flacs_that_libsndfile_cannot_read(read):
    words = (SOUND.astype("<i4") << 16).tobytes()
    data = subprocess.run("flac -s --force-raw-format --endian=little --sign=signed --channels=2 --bps=32 "
                          f"--sample-rate={RATE} -c -".split(), input=words, capture_output=True, check=True).stdout
    assert np.array_equal(read(data), SAMPLES)
    stereo, mono = written("FLAC", sound=SOUND[:16384]), written("FLAC", sound=SOUND[:, 0])
    assert np.array_equal(read(stereo[stereo.index(b"\xff\xf8", 42):]), SAMPLES[:16384])
    with pytest.raises(ValueError, match="changes from 2 channels|damaged"):
        read(stereo + mono[mono.index(b"\xff\xf8", 42):])


@pytest.mark.parametrize("subtype", ["OPUS", "VORBIS"])
def test_ogg_pages(subtype, read):
    data = written("OGG", subtype, np.tile(SOUND, (3, 1)))
    pages = ogg_pages(data)
    with pytest.raises(ValueError, match="pages are missing"):
        read(b"".join(pages[:3] + pages[4:]))
    with pytest.raises(ValueError, match="no last page"):
        read(b"".join(pages[:-1]))
    pages[-2][5] |= 4  # the flag of the last page
    with pytest.raises(ValueError, match="checksum"):
        read(b"".join(pages))
    with_checksum(pages[-2])
    assert np.array_equal(read(b"".join(pages)), by_soundfile(data))


@pytest.mark.parametrize("containers, rate", [(["-c:a aac -ar 44100 -f matroska", "-f opus"], 48000),
                                              (["-c:a libopus -f webm", "-c copy -f opus"], RATE)])
def test_opus_from_another_container(containers, rate, read, ffmpeg):
    """It is longer than a block, and its clock has been rounded to milliseconds."""
    hum = soxr.resample(SAMPLES, RATE, 8 * RATE)
    data = ffmpeg(containers[1], ffmpeg(containers[0], written("WAV", sound=hum)))
    expected = np.frombuffer(ffmpeg(f"-ar {rate} -f f32le", data), "<f4").reshape(-1, 2)
    samples = read(data)
    assert abs(len(samples) - len(expected)) <= rate // 1000
    assert np.std(samples[:len(hum)] - expected[:len(hum)]) < 0.1 * np.std(hum)


@pytest.mark.parametrize("channels", range(3, 9))
@pytest.mark.parametrize("codec", ["libopus", "libvorbis"])
def test_both_decoders_give_an_oggs_channels_in_one_order(codec, channels, read, ffmpeg, monkeypatch):
    tones = np.outer(np.sin(np.arange(8000) / 40), np.arange(1, channels + 1) / 10)
    layout = {3: "3.0", 4: "quad", 5: "5.0", 6: "5.1", 7: "6.1", 8: "7.1"}[channels]
    data = ffmpeg(f"-af channelmap=channel_layout={layout} -c:a {codec} -f ogg", written("WAV", sound=tones))
    levels = np.std(by_soundfile(data), axis=0)
    monkeypatch.setattr(soundfile.SoundFile, "read", lambda *arguments, **options: [])
    assert np.allclose(np.std(read(data), axis=0), levels, rtol=0.02)


def test_mp3s_with_tags_and_junk(read, ffmpeg):
    data = ffmpeg("-f mp3 -id3v2_version 0")
    plain = read(data)
    assert len(plain) == len(SOUND)
    assert np.array_equal(read(ID3V2 + bytes(99) + data + APE + ID3V1), plain)
    assert len(read(ffmpeg("-c copy -f wav", data))) >= len(SOUND)
    with pytest.raises(ValueError, match="left out"):
        read(data + SOUND.tobytes()[:3000] + data)


def test_aac_goes_on_across_the_tags_between_its_segments(read, ffmpeg):
    data = ffmpeg("-f adts")
    seam = data.index(data[:3], len(data) // 2)
    assert np.array_equal(read(ID3V2 + data[:seam] + ID3V2 + data[seam:] + ID3V2), read(data))


def test_an_mp4_stream_that_was_joined_late(read, ffmpeg):
    data = ffmpeg("-c:a alac -f mp4 -movflags dash+skip_sidx+skip_trailer -frag_duration 500000")
    first = data.index(b"moof")
    samples = read(data[:first - 4] + data[data.index(b"moof", first + 4) - 4:])
    assert np.array_equal(samples, SAMPLES[8192:])


def test_junk_before_an_mp3_is_told(tmp_path):
    (tmp_path / "a.mp3").write_bytes(SOUND.tobytes()[:3000] + written("MP3"))
    with pytest.warns(UserWarning, match=r"a\.mp3: its first 3000 bytes"):
        qft.dask.features_of_files([tmp_path / "a.mp3"], tmp_path / "out", "whisper")


@pytest.mark.parametrize("arguments", ["-c:a libopus -f webm", "-c:a libmp3lame -f avi", "-f mp3", "-f flac", "-f ogg"])
def test_a_download_that_stopped_in_its_reserved_room_is_refused(arguments, read, ffmpeg):
    data = ffmpeg(arguments)
    with pytest.raises(ValueError, match="damaged|cut short"):
        read(data[:len(data) * 3 // 4].ljust(len(data), b"\0"))


def test_a_missing_chapter_track_is_no_damage(read, ffmpeg, tmp_path):
    (tmp_path / "chapters").write_text(";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n")
    data = ffmpeg("-i chapters -map_chapters 1 -c:a alac -f ipod")
    assert b"chap\0\0\0\2" in data
    assert np.array_equal(read(data.replace(b"chap\0\0\0\2", b"chap\0\0\0\7")), SAMPLES)


@pytest.mark.parametrize("text, says", [
    ("ffconcat version 1.0\nfile source\n", "playlist"), ("#EXTM3U\n#EXTINF:1,\nsource\n#EXT-X-ENDLIST\n", "playlist"),
    ("ID3\3\0\0\0\0\0\0ffconcat version 1.0\nfile source\n", "playlist"), ("no sound", "no recording"),
    ("", "no samples")])
def test_only_the_named_file_is_opened(text, says, read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "source").write_bytes(written("MP3"))
    with pytest.raises(ValueError, match=says):
        read(text.encode())


@pytest.mark.parametrize("name", ["concat:a|b", "a.raw", "a.m3u8", "\udce9.wav"])
def test_a_name_is_only_a_name(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".AppleDouble").mkdir()
    for form in "WAV", "MP3":
        (tmp_path / name).write_bytes(written(form))
        assert len(read_whole(tmp_path / name).samples) == len(SOUND)


def test_a_piped_wav_that_stops_inside_a_sample_is_told(tmp_path):
    (tmp_path / "a.wav").write_bytes(wav() + b"data\xff\xff\xff\xff" + SOUND.tobytes()[:-1])
    with pytest.warns(UserWarning, match="ends in 3 bytes"):
        qft.dask.features_of_files([tmp_path / "a.wav"], tmp_path / "out", "whisper")


def test_an_avi_whose_gap_closes_up_is_told(ffmpeg, tmp_path):
    ffmpeg("-af aselect='not(between(t,0.3,0.9))' -c:a libmp3lame -f avi")
    with pytest.warns(UserWarning, match="may start late or have gaps"):
        qft.dask.features_of_files([tmp_path / "made"], tmp_path / "out", "whisper")


def test_an_mxf_with_a_hole_is_refused(read, ffmpeg):
    data = ffmpeg("-f lavfi -i color=s=32x32:d=1.25 -ar 48000 -f mxf")
    assert len(read(data)) >= 3 * len(SOUND)
    with pytest.raises(ValueError, match="damaged|cut short"):
        read(data[:len(data) // 3] + data[len(data) * 2 // 3:])


def test_a_codecs_delay_is_no_late_start(read, ffmpeg):
    """WMA's decoder drops the first packets. What follows them is late only if a gap lies between."""
    video = "-f lavfi -i color=s=32x32:d=3 -f asf"
    data = ffmpeg(video)
    assert np.allclose(read(data), np.frombuffer(ffmpeg("-f f32le", data), "<f4").reshape(-1, 2), atol=1e-4)
    samples = read(ffmpeg(video + r" -af asetnsamples=512,asetpts=PTS+gt(N\,0)*2/TB"))
    assert np.argmax(np.abs(samples[:, 0]) > 0.1) / RATE == pytest.approx(2, abs=0.07)


def test_a_clock_that_drifts_is_told(ffmpeg, tmp_path):
    ffmpeg("-af asetnsamples=160,asetpts=1.4*PTS -c:a pcm_s16le -f matroska")
    with pytest.warns(UserWarning, match=r"clock counts 1\.7\d s, and its sound lasts 1\.2\d s"):
        qft.dask.features_of_files([tmp_path / "made"], tmp_path / "out", "whisper")


def test_what_was_made_good_is_told_in_each_run(ffmpeg, tmp_path):
    ffmpeg("-map 0 -map 0 -af aselect='not(between(t,0.4,0.7))' -c:a aac -f matroska")
    file = shutil.copy(tmp_path / "made", tmp_path / "a.mka")
    for _ in range(2):
        with pytest.warns(UserWarning, match=r"a\.mka: it has 2 sound tracks.*\n.*a\.mka: it has a gap of 0\.\d+ s"):
            output, = qft.dask.features_of_files([file], tmp_path / "out", "whisper")
        assert np.load(output).shape[1] >= len(SOUND) // 160
