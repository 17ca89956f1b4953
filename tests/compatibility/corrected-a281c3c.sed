# A refusal has become a result: without FFmpeg, an MP3 that states no length is read whole.
/^class WithoutFfmpeg/,$ { /lame -V2/ { n; d } }
