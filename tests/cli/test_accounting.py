"""Time keeps to the file's clock, and one decoder takes over from another with no sample lost or doubled."""
import struct

import numpy as np
from numpy.testing import assert_array_equal

from recordings import PLAIN_TOOL, Recordings, X, crc, needs_ffmpeg, needs_plain_tool
from tool import needs_encoders, noise, wav

FLV_RATE = 22050
PACKET_MS = 20
PACKET_FRAMES = FLV_RATE * PACKET_MS // 1000
PACKETS = noise(200 * PACKET_FRAMES).reshape(200, PACKET_FRAMES, 1)
STEADY = np.arange(len(PACKETS)) * PACKET_MS


def flv(milliseconds, packets=PACKETS):
    """A Flash file of plain samples, which lets a test give each packet any timestamp."""
    audio_tag, mono_16_bits_at_22050 = b"\x08", b"\x3a"
    data = b"FLV\1\4\0\0\0\x09" + bytes(4)
    for time, packet in zip(milliseconds, packets):
        body = mono_16_bits_at_22050 + packet.astype("<i2").tobytes()
        stamp = int(time).to_bytes(4, "big")
        tag = audio_tag + len(body).to_bytes(3, "big") + stamp[1:] + stamp[:1] + bytes(3) + body
        data += tag + struct.pack(">I", len(tag))
    return data


def stepped(*steps):
    """The steady clock, with a step of so many milliseconds before each of these packets."""
    return STEADY + sum(milliseconds * (np.arange(len(STEADY)) >= packet) for packet, milliseconds in steps)


@needs_ffmpeg
class Clocks(Recordings):
    def assert_all_in_a_row(self, milliseconds, says=None):
        self.assert_plain(flv(milliseconds), says, PACKETS.reshape(-1, 1))

    def test_lost_packets_become_silence(self):
        for lost in [100], [50, 52, 54, 150], range(1, 60), range(120, 199):
            with self.subTest(lost):
                kept = np.delete(np.arange(len(PACKETS)), lost)
                expected = PACKETS.copy()
                expected[lost] = 0
                note = f"s at {lost[0] * PACKET_MS / 1000:.2f} s; it is filled"
                self.assert_plain(flv(STEADY[kept], PACKETS[kept]), note, expected.reshape(-1, 1))

    def test_start_counts_a_long_gap(self):
        samples = self.samples(flv(stepped((100, 600_000))), "--start", 602, says="a gap of 600.00 s at 2.00 s")
        assert_array_equal(samples, PACKETS[100:].reshape(-1, 1) / 32768)

    def test_jitter_is_no_gap(self):
        for seed, most in enumerate([1, 9, 40]):
            self.assert_all_in_a_row(1000 + STEADY + np.random.default_rng(seed).integers(-most, most + 1, len(STEADY)))
        self.assert_all_in_a_row(STEADY // 100 * 100 + STEADY % 100 // PACKET_MS)  # packets that came in bursts

    def test_a_gap_among_jitter(self):
        jitter = np.random.default_rng(0).integers(0, 30, len(STEADY))
        samples = self.samples(flv(stepped((100, 500)) + jitter), says="s at 2.00 s")
        self.assertAlmostEqual(len(samples) / FLV_RATE, 4.5, delta=0.01)

    def test_one_wrong_timestamp_is_no_gap(self):
        for error in 5000, -5000:
            self.assert_all_in_a_row(9000 + stepped((100, error), (101, -error)))

    def test_a_clock_that_starts_again(self):
        self.assert_all_in_a_row(stepped((100, -2000)))
        for steps in [(100, -2000), (150, 400)], [(90, 400), (100, -2400)]:
            self.assertEqual(len(self.samples(flv(stepped(*steps)), says="a gap of 0.40 s")), 220 * PACKET_FRAMES)

    def test_a_clock_that_drifts(self):
        self.assert_all_in_a_row(STEADY * 1.001)
        for pace in 1.1, 2:
            self.assert_all_in_a_row(STEADY * pace, says="less sound than its clock counts")

    def test_silence_is_bounded(self):
        self.assert_all_in_a_row(stepped((100, 2_000_000_000)), says="2000000.00 s at 2.00 s, which is too long")
        samples = self.samples(flv(stepped((50, 3_000_000), (100, 3_000_000))), "--start", 3001, says="too long")
        assert_array_equal(samples, PACKETS[50:].reshape(-1, 1) / 32768)

    @needs_encoders
    def test_sound_that_starts_long_after_the_picture(self):
        for flags in "-c:a flac -f matroska", "-c:a mp2 -f mpeg", "-c:a mp2 -f mpegts":
            with self.subTest(flags):
                data = self.made(f"ffmpeg -f lavfi -i color=s=32x32:d=21 -itsoffset 20 -i plain.wav {flags} out")
                samples = self.samples(data, "--start", 19)
                self.assertAlmostEqual(np.argmax(np.abs(samples[:, 0]) > 0.1) / 16000, 1, delta=0.005)

    @needs_encoders
    def test_a_windows_media_video(self):
        """Its decoder drops the first packets, so a gap after them looks like a late start."""
        self.write("plain.wav", wav(X))
        self.shell("ffmpeg -f lavfi -i color=s=32x32:d=3 -i plain.wav -af asetpts=PTS+2/TB late.wmv "
                   "-af 'asetnsamples=512,asetpts=PTS+gt(N\\,0)*2/TB' gap.wmv")
        for name in "late.wmv", "gap.wmv":
            with self.subTest(name):
                self.assertAlmostEqual(np.argmax(np.abs(self.samples(name)[:, 0]) > 0.1) / 16000, 2, delta=0.07)


class OggPages(list):
    FLAGS_AT, GRANULE_AT, CHECKSUM_AT, END_FLAG = 5, 6, 22, 4

    def __init__(self, data):
        while data:
            segment_sizes = data[27:27 + data[26]]
            size = 27 + len(segment_sizes) + sum(segment_sizes)
            self.append(bytearray(data[:size]))
            data = data[size:]

    def flag_as_last(self, page):
        self[page][self.FLAGS_AT] |= self.END_FLAG
        return self

    def move_clock(self, pages, samples):
        for page in self[pages]:
            struct.pack_into("<q", page, self.GRANULE_AT, struct.unpack_from("<q", page, self.GRANULE_AT)[0] + samples)
        return self

    def __bytes__(self):
        for page in self:
            struct.pack_into("<I", page, self.CHECKSUM_AT, 0)
            struct.pack_into("<I", page, self.CHECKSUM_AT, crc(page, 32, 0x04C11DB7))
        return b"".join(self)


@needs_encoders
class Ogg(Recordings):
    # Noise below 3 kHz: a shift by one sample changes it by half, and decoders agree on it at any rate.
    SOUND = np.fft.irfft(np.fft.rfft(noise(48000), axis=0)[:9000], 48000, axis=0)
    OPUS = "-c:a libopus -application lowdelay -b:a 32k"

    def ogg(self, flags):
        """The file, and what the tool reads from it as it is."""
        data = self.made(f"ffmpeg -i plain.wav {flags} -page_duration 200000 -f ogg out", self.SOUND)
        return data, self.samples(data)


@needs_ffmpeg
class HandOver(Ogg):
    def test_after_an_early_end_flag(self):
        for flags in self.OPUS, f"{self.OPUS} -ar 48000", "-c:a libvorbis":
            data, expected = self.ogg(flags)
            for page in 8, -2:
                with self.subTest(flags, page=page):
                    self.assert_close(self.samples(bytes(OggPages(data).flag_as_last(page))), expected, 0.03)

    def test_at_a_clock_that_falls_behind(self):
        for flags in self.OPUS, f"{self.OPUS} -ar 48000":
            data, expected = self.ogg(flags)
            for start in 0, 100, 48000:
                with self.subTest(flags, start=start):
                    pages = OggPages(data).move_clock(slice(2, None), start).move_clock(slice(11, 12), -30)
                    self.assert_close(self.samples(bytes(pages)), expected, 0.03)

    def test_at_a_clock_that_was_set_back(self):
        data, expected = self.ogg("-c:a libvorbis")
        self.assert_close(self.samples(bytes(OggPages(data).move_clock(slice(10, None), -16000))), expected, 0.03)

    def test_a_gap_keeps_its_length_and_the_rate(self):
        for flags, clock_rate in (self.OPUS, 48000), ("-c:a libvorbis", 16000):
            with self.subTest(flags):
                data, expected = self.ogg(flags)
                pages = OggPages(data).move_clock(slice(8, None), 2 * clock_rate)
                samples = self.samples(bytes(pages), says="a gap of 2.00 s")
                self.assertEqual(len(samples), len(expected) + 32000)
                self.assert_close(samples[-8000:], expected[-8000:], 0.03)

    def test_a_short_gap_among_short_vorbis_blocks(self):
        """Clicks make the encoder use short blocks, of which a page has many."""
        clicks = noise(48000) * (np.arange(48000) % 2000 < 100)[:, None]
        data = self.made("ffmpeg -i plain.wav -ar 48000 -c:a libvorbis -page_duration 500000 -f ogg out", clicks)
        expected = self.samples(data)
        samples = self.samples(bytes(OggPages(data).move_clock(slice(4, None), 4800)), says="a gap of 0.10 s")
        self.assertAlmostEqual(len(samples), len(expected) + 4800, delta=480)

    def test_surround_channels_keep_their_places(self):
        """Each channel has a level of its own. An early end flag has FFmpeg take over in the middle."""
        tone = np.sin(np.arange(8000) / 40) * np.hanning(8000)
        self.write("plain.wav", wav(np.outer(tone, 3000 * np.arange(1, 9))))
        layouts = {3: "3.0", 4: "quad", 5: "5.0", 6: "5.1", 7: "6.1", 8: "7.1"}
        opus = "-c:a libopus -application lowdelay"
        cases = [*((count, "-c:a libvorbis") for count in layouts), (6, opus), (6, f"{opus} -mapping_family 255")]
        outputs = [f"-af 'channelmap={'|'.join(map(str, range(count)))}:{layouts[count]}' {codec} "
                   f"-page_duration 100000 {index}.ogg" for index, (count, codec) in enumerate(cases)]
        self.shell(f"ffmpeg -i plain.wav {' '.join(outputs)}")
        for index, case in enumerate(cases):
            with self.subTest(case):
                data = (self.folder / f"{index}.ogg").read_bytes()
                self.assert_close(self.samples(bytes(OggPages(data).flag_as_last(3))), self.samples(data), 0.03)

    def test_lost_pages_keep_their_length(self):
        data, expected = self.ogg(self.OPUS)
        pages = OggPages(data)
        del pages[6:9]
        samples = self.samples(bytes(pages), says="a gap of 0.60 s")
        self.assertEqual(len(samples), len(expected))
        self.assert_close(samples[-8000:], expected[-8000:], 0.03)


@needs_plain_tool
class NoOtherDecoder(Ogg):
    tool = PLAIN_TOOL

    def test_what_is_left_out_is_named(self):
        data, _ = self.ogg(self.OPUS)
        self.samples(bytes(OggPages(data).flag_as_last(-2)), says="they are left out; FFmpeg might read more")
        self.samples(bytes(OggPages(data).move_clock(slice(8, None), 48000)), says="is 4.00 s long by its header")
        self.refuse("built without FFmpeg", "spectrum",
                    self.write("in", bytes(OggPages(data).move_clock(slice(11, 12), -30))))
