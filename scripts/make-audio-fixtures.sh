#!/bin/sh
# Writes fixtures/recordings, the demo corpus. Needs espeak-ng, sox, lame, oggenc and opusenc.
set -eu
cd "$(dirname "$0")/../fixtures"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
take="$work/take.wav"
mkdir -p recordings/speech recordings/music

# say VOICE RATE CHANNELS TEXT
say() {
  espeak-ng -v "$1" -s 155 -w "$work/said.wav" "$4"
  sox -R "$work/said.wav" -b 16 "$take" gain -3 rate "$2" channels "$3" pad 0.1 0.1
}

# play WAVE RATE CHANNELS SECONDS_A_NOTE NOTE...
play() {
  wave=$1 rate=$2 channels=$3 seconds=$4
  shift 4
  : >"$work/notes.raw"
  for note; do
    sox -R -n -r 48000 -c 1 -t f32 - synth "$seconds" "$wave" "$note" fade 0.005 "$seconds" 0.1 gain -9 >>"$work/notes.raw"
  done
  sox -R -r 48000 -c 1 -t f32 "$work/notes.raw" -b 16 "$take" channels "$channels" reverb 40 rate "$rate"
}

say en-us 16000 1 "Hello, and welcome to the recording."
cp "$take" recordings/speech/hello.wav
say en-gb 16000 1 "The weather turns cold after Tuesday."
sox "$take" --comment "" recordings/speech/weather.flac
say en-us+f3 48000 1 "Please count from one to five."
lame --quiet -b 64 "$take" recordings/speech/counting.mp3
say en-us+m3 22050 1 "Turn left at the second bridge."
oggenc --quiet --serial 1 -q 3 -o recordings/speech/directions.ogg "$take"
say en-gb+f2 48000 1 "When does the next train leave?"
opusenc --quiet --serial 1 --bitrate 32 "$take" recordings/speech/question.opus

play pluck 22050 2 0.25 C4 D4 E4 F4 G4 A4 B4 C5
cp "$take" recordings/music/scale.wav
play triangle 44100 1 0.3 A3 C4 E4 A4 E4 C4 A3
sox "$take" --comment "" recordings/music/arpeggio.flac
play pluck 44100 2 0.4 E4 G4 A4 B4 A4 G4 D4 E4
lame --quiet -b 128 "$take" recordings/music/melody.mp3
play sawtooth 44100 2 0.5 E2 E2 G2 A2 B2 A2
oggenc --quiet --serial 1 -q 3 -o recordings/music/bassline.ogg "$take"
play sine 48000 2 0.6 E5 C5 D5 G4 C5
opusenc --quiet --serial 1 --bitrate 64 "$take" recordings/music/chimes.opus
