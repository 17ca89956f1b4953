# Three refusals have become results: a piped W64, a chain of Ogg streams, and a response at another rate.
/W64 stream|several Ogg streams/d
s/\("16000 Hz and .*rate=48000\)\),//
