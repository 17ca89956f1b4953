"""Recordings as other programs really leave them are read whole, or a message says what is left out."""
import os
import struct

import numpy as np
from numpy.testing import assert_array_equal

from recordings import ID3V1, ID3V2, LIST, PLAIN_TOOL, TAGS, VIDEO, Recordings, X, needs_ffmpeg, needs_plain_tool
from tool import RATE, chunk, needs_encoders, noise, wav


def sized(data, riff, samples):
    """A WAV with a header of 44 bytes, with other sizes stated for the whole and for the samples."""
    return data[:4] + struct.pack("<I", riff) + data[8:40] + struct.pack("<I", samples) + data[44:]


class Headers(Recordings):
    def test_wrong_sizes_in_a_wav(self):
        plain, size = wav(X), X.size * 2
        for trailer in b"", LIST, LIST + chunk(b"cue ", bytes(4)) + ID3V1, ID3V2:
            with self.subTest(trailer):
                self.assert_plain(plain + trailer)
                self.assert_plain(sized(plain, size + 36, 0xFFFFFFFF) + trailer)
                self.assert_plain(sized(plain, size + 44, size + 44) + trailer)
                self.assert_plain(sized(plain, size + 36, size + 36) + trailer)
                self.assert_plain(sized(plain, 8036, 8000) + trailer, "counts only 8000")
                self.assert_plain(sized(plain, 36, 0) + trailer, "counts only 0")
        self.assert_plain(plain + LIST[:-3])
        self.assert_plain(plain + chunk(b"odd ", b"abc")[:-1])
        self.assert_plain(wav(X, after=LIST) + ID3V1 + plain, expected=np.concatenate([X, X]))
        self.refuse("truncated", "spectrum", self.write("cut.wav", plain[:-4]))

    @needs_encoders
    def test_files_of_any_kinds_joined(self):
        files = [self.made(f"ffmpeg -i plain.wav -f {flags}") for flags in ("wav -", "aiff -", "flac out", "wav out")]
        for first in *files, wav(X, after=LIST) + bytes(100):
            for second in files:
                self.assert_plain(first + second, expected=np.concatenate([X, X]))
        self.assertEqual(len(self.samples(wav(X) + self.made("lame plain.wav out"))), 2 * len(X))
        self.refuse("truncated", "spectrum", self.write("in", wav(X)[:9000] + wav(X)))

    @needs_encoders
    def test_the_headers_that_sox_repeats_in_a_pipe(self):
        for kind in "wav", "w64", "caf", "au":
            with self.subTest(kind):
                self.assert_plain(self.made(f"sox plain.wav -t s16 - | sox -t s16 -r {RATE} -c2 - -t {kind} - | cat"))

    def test_a_wav_whose_sizes_wrapped(self):
        for claimed, says in (X.size * 2, "wrapped at 4 GiB"), (0xFFFFFFFF, None):
            with open(self.folder / "huge.wav", "wb") as file:
                file.write(sized(wav(X[:0]), 36, claimed))
                file.seek(2 ** 32, os.SEEK_CUR)
                file.write(wav(X)[44:] + LIST)
            assert_array_equal(self.samples("huge.wav", "--start", 2 ** 30 / RATE, says=says), X / 32768)

    def test_a_cut_aiff_with_many_chunks(self):
        rate_as_80_bit_float = bytes.fromhex("400cfa00000000000000")
        head = struct.pack(">4s4sIHIH", b"AIFF", b"COMM", 18, 2, len(X), 16) + rate_as_80_bit_float
        body = head + (b"APPL" + struct.pack(">I", 8) + bytes(8)) * 400
        body += struct.pack(">4sIII", b"SSND", X.size * 2 + 8, 0, 0)
        aiff = b"FORM" + struct.pack(">I", len(body) + X.size * 2) + body + X.astype(">i2").tobytes()
        self.assert_plain(aiff)
        self.refuse("truncated", "spectrum", self.write("cut.aiff", aiff[:-1000]))

    @needs_encoders
    def test_each_container_whole_piped_tagged_and_cut(self):
        for flags in "wav", "wav -rf64 always", "w64", "aiff", "aiff -c:a pcm_f32be", "caf", "au", "flac":
            with self.subTest(flags):
                whole = self.made(f"ffmpeg -i plain.wav -f {flags} out")
                for data in whole, whole + ID3V1, ID3V2 + whole, self.made(f"ffmpeg -i plain.wav -f {flags} -"):
                    self.assert_plain(data)
                self.assert_plain(whole + whole, expected=np.concatenate([X, X]))
                self.refuse("truncated", "spectrum", self.write("cut", whole[:-1000]))

    @needs_encoders
    def test_a_sphere_file_is_held_to_its_count(self):
        whole = self.made("sox plain.wav -t sph out")
        uncounted = whole.replace(b"sample_count", b"other_count_")
        for data in whole, uncounted:
            self.assert_plain(data + ID3V1)
            self.assert_plain(data + whole, expected=np.concatenate([X, X]))
        self.assert_plain(whole[:-400], "truncated", X[:-100])
        self.assert_plain(whole.replace(b"-i 8002", b"-i 4000"), "counts only 16000")
        self.refuse("truncated", "spectrum", self.write("cut", whole[:500]))

    def test_a_tag_after_an_au_with_adpcm(self):
        g721 = 23
        data = struct.pack(">4s5I", b".snd", 24, 1200, g721, 8000, 1) + X.tobytes()[:1200]
        assert_array_equal(self.samples(data + ID3V1), self.samples(data))

    @needs_encoders
    def test_libsndfiles_rarer_formats(self):
        for flags in "-t sph", "-t voc", "-t sf", "-t avr", "-t paf", "-t pvf", "-t mat4", "-t mat5", "-B -t wav":
            with self.subTest(flags):
                self.assertEqual(self.samples(self.made(f"sox plain.wav {flags} out") + ID3V1).shape, X.shape)
        for flags in "-t htk", "-t 8svx", "-t sds", "-r 8000 -t wve", "-t xi", "-e ima-adpcm -t wav":
            with self.subTest(flags):
                self.assertGreater(len(self.samples(self.made(f"sox plain.wav -c 1 {flags} out"))), 3999)


@needs_encoders
class Compressed(Recordings):
    def test_tags_around_flac_and_ogg(self):
        for flags in "flac", "ogg -c:a libvorbis", "opus":
            for target in "out", "-":
                data = self.made(f"ffmpeg -i plain.wav -f {flags} {target}")
                expected = self.samples(data)
                self.assertEqual(expected.shape, X.shape)
                for tag in TAGS:
                    with self.subTest(flags, target=target, tag=tag):
                        assert_array_equal(self.samples(data + tag), expected)
                assert_array_equal(self.samples(ID3V2 + data + ID3V1 + ID3V2 + data), np.concatenate([expected] * 2))

    def test_a_flac_that_counts_too_few_samples(self):
        data = self.made("ffmpeg -i plain.wav -f flac out")
        self.assert_plain(data[:22] + struct.pack(">I", 1000) + data[26:], "counts only 1000")

    def test_a_cut_ogg(self):
        data = self.made("sox plain.wav -t ogg out", noise(80000, 2))
        self.refuse("truncated", "spectrum", self.write("cut.ogg", data[:-100]))
        self.assertGreater(len(self.samples(data[:data.rindex(b"OggS")], says="no last page")), 60000)
        last = data.rindex(b"OggS")
        self.refuse("checksum", "spectrum", self.write("bad.ogg", data[:-100] + bytes(100)))
        self.samples(data[:data.rindex(b"OggS", 0, last)] + data[last:], says="lacks pages")

    def test_joined_mp3s(self):
        data = self.made("lame --tt title --add-id3v2 plain.wav out")
        plain = self.samples(data)
        self.assertEqual(plain.shape, X.shape)
        assert_array_equal(self.samples(data * 3), np.concatenate([plain] * 3))
        other = self.made("lame --resample 32 -m m plain.wav out")
        self.assertEqual(self.samples(data + other, says="1 channel at 32000 Hz after 0.50 s").shape, (2 * len(X), 2))
        self.assertEqual(self.samples(other + data, says="2 channels at 16000 Hz").shape, (4 * len(X), 1))

    def test_an_mp3_with_junk_or_no_length(self):
        loud_start = np.concatenate([X, np.zeros((80000, 2))])
        for command in "lame -V2 plain.wav - | cat", "lame -V2 plain.wav out", "ffmpeg -i plain.wav -f mp2 out":
            with self.subTest(command):
                data = self.made(command, loud_start)
                plain = self.samples(data)
                self.assertAlmostEqual(len(plain), len(loud_start) + 1000, delta=1000)
                for junk in b"x", bytes(70000), noise(3000).astype(np.int16).tobytes() + ID3V2, ID3V2 + b"\xff\xfb":
                    assert_array_equal(self.samples(junk + data), plain)
                for tag in TAGS:
                    assert_array_equal(self.samples(data + tag), plain)
                self.assertEqual(len(self.samples(data + b"junk" + data, says="4 bytes between")), 2 * len(plain))
                self.assertGreater(len(self.samples(data[:-10], says="truncated")), len(plain) - 3000)
                for at in 300, 1500:
                    self.samples(data[:at] + data[at + 700:], says="note: 'in' ")
        wrapped = self.made("ffmpeg -i plain.wav -c:a libmp3lame -q:a 2 -f wav out", loud_start)
        self.assertGreater(len(self.samples(wrapped)), len(loud_start))


@needs_encoders
@needs_ffmpeg
class Ffmpeg(Recordings):
    def test_what_phones_browsers_and_cameras_record(self):
        for flags in ["-f ipod out", "-f adts -", "-f webm -", "-c:a libvorbis -f webm out", "-c:a flac -f ogg out",
                      "-movflags frag_keyframe+empty_moov -f mp4 -", "-c:a wmav2 -f asf out",
                      *(f"{VIDEO} -f {name} out" for name in ("mp4", "avi", "mpegts", "ogg", "matroska"))]:
            with self.subTest(flags):
                data = self.made(f"ffmpeg -i plain.wav {flags}")
                expected = self.decoded_by_ffmpeg(data).ravel()
                self.assert_close(self.samples(data).ravel(), expected, 1e-6)
                self.assertGreater(len(expected), 0.7 * X.size)
        for flags in "-c:a alac -f ipod", "-c:a pcm_s24be -f mov", "-c:a wavpack -f wv":
            self.assert_plain(self.made(f"ffmpeg -i plain.wav {flags} out"))

    def test_damage_is_told(self):
        for flags in "-movflags faststart -f ipod", "-f webm", "-f adts", "-f avi", "-c:a aac -f flv":
            with self.subTest(flags):
                data = self.made(f"ffmpeg -i plain.wav {flags} out", noise(80000, 2))
                self.assertGreater(len(self.samples(data[:len(data) // 2], says="note: 'in' is ")), 30000)
        self.refuse("moov atom", "spectrum", self.write("cut.m4a", self.made("ffmpeg -i plain.wav -f ipod out")[:2000]))
        self.refuse("no sound track", "spectrum", self.write("film.mp4", self.made(f"ffmpeg {VIDEO} -f mp4 out")))

    def test_tracks(self):
        self.write("second.wav", wav(-X))
        data = self.made("ffmpeg -i plain.wav -i second.wav -map 0 -map 1 -c:a flac -f matroska out")
        self.assert_plain(data, "2 sound tracks")
        assert_array_equal(self.samples(data, "--track", 2), -X / 32768)
        self.refuse("no sound track 3", "spectrum", "in", "--track", 3)

    def test_no_other_file_is_opened(self):
        """The other files are named pipes, so the tool would hang if it opened one."""
        os.mkfifo(self.folder / "other.ts")
        os.mkfifo(self.folder / "._")
        lists = ["#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\nother.ts\n#EXT-X-ENDLIST\n",
                 "ffconcat version 1.0\nfile other.ts\n",
                 '<MPD profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"><BaseURL>other.ts</BaseURL></MPD>']
        for text in lists:
            for saved in text.encode(), ID3V2 + text.encode(), text.encode("utf-8-sig"), text.encode("utf-16"):
                for name in "list.m3u8", "list.avi":
                    self.refuse("not an audio file", "spectrum", self.write(name, saved))
        self.refuse("No such file", "spectrum", "concat:other.ts|other.ts")
        data = self.made("ffmpeg -i plain.wav -c:a alac -f mov out")
        for name in "file:other.ts", "pipe:0", "concat:other.ts", "%03d [a,b].m4a", "[a,b]":
            self.assert_plain(self.write(name, data))

    def test_a_movie_that_refers_to_another_file(self):
        data = self.made("ffmpeg -i plain.wav -c:a pcm_s16le -f mov out")
        os.mkfifo(self.folder / "other")
        # A Macintosh alias record that names the file "other", in place of the movie's reference to itself.
        record = bytes(10) + b"\1v".ljust(40, b"\0") + b"\5other".ljust(80, b"\0") + b"\0\1\0\1" + bytes(16)
        record += b"\0\2\0\6/other\xff\xff\0\0"
        at = data.index(b"url ") - 4
        movie = bytearray(data[:at] + struct.pack(">I4sI", 12 + len(record), b"alis", 0) + record + data[at + 12:])
        for box in b"moov", b"trak", b"mdia", b"minf", b"dinf", b"dref":
            size_at = movie.index(box, data.rindex(b"moov")) - 4
            struct.pack_into(">I", movie, size_at, struct.unpack_from(">I", movie, size_at)[0] + len(record))
        self.refuse("'linked.mov'", "spectrum", self.write("linked.mov", movie))


@needs_encoders
@needs_plain_tool
class WithoutFfmpeg(Recordings):
    tool = PLAIN_TOOL

    def test_it_says_what_it_lacks(self):
        for flags in "-f ipod", "-f webm", "-f adts", f"{VIDEO} -f avi":
            data = self.made(f"ffmpeg -i plain.wav {flags} out")
            self.refuse("built without FFmpeg", "spectrum", self.write("in", data))

    def test_it_reads_any_mp3(self):
        data = self.made("lame -V2 plain.wav - | cat", np.concatenate([X, np.zeros((80000, 2))]))
        self.assertGreater(len(self.samples(data)), len(X) + 80000)
        self.assertEqual(self.samples(self.made("lame plain.wav out") * 2).shape, (2 * len(X), 2))
