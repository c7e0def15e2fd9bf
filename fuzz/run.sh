#!/usr/bin/env bash
# Fuzzes each group of parsers for SECONDS, from seeds that it makes. An input that causes a panic, takes
# 5 s or asks for 512 MB is left in target/fuzz. Usage: run.sh SECONDS
set -euo pipefail
cd "$(dirname "$0")/.."

# These flags give libFuzzer its coverage on stable Rust. With a target named, build scripts do not get them.
host=$(rustc -vV | sed -n 's/^host: //p')
RUSTFLAGS='-C passes=sancov-module -C llvm-args=-sanitizer-coverage-level=4
  -C llvm-args=-sanitizer-coverage-inline-8bit-counters -C llvm-args=-sanitizer-coverage-pc-table
  -C llvm-args=-sanitizer-coverage-trace-compares'
RUSTFLAGS=${RUSTFLAGS//$'\n'/} \
  cargo build --release --locked --manifest-path fuzz/Cargo.toml --target "$host" --target-dir target/fuzz

mkdir -p target/fuzz/{media,captions,beats}
cp tests/formats/beats* target/fuzz/beats
cd target/fuzz
ff() { ffmpeg -nostdin -v error -y "$@"; }
for name in wav rf64.wav aiff flac mp3 aac m4a ogg opus mka; do
  ff -f lavfi -i sine=d=0.1:r=8000 -rf64 "$([ $name = rf64.wav ] && echo always || echo never)" media/a.$name
done
ff -f lavfi -i color=s=16x16:d=1:r=5 -f lavfi -i sine=d=1:r=8000 -timecode 01:00:00:00 media/a.mov
ff -ss 0.4 -i media/a.mov -c copy media/trimmed.mp4
ff -i media/a.mov -c copy -movflags frag_keyframe+empty_moov media/fragments.mp4
ff -i media/a.mov -c copy media/a.mkv
ff -i media/a.mov -c copy -live 1 media/live.mkv
printf '1\n00:00:01,000 --> 00:00:02,500\n<i>One</i> &amp; {\\an8}two<00:00:02.000> three\n' >captions/a.srt
printf '0:00:01.000,0:00:02.500\nOne[br]two\n' >captions/a.sbv
echo '{"segments": [{"start": 1, "end": 2, "text": "a", "words": [{"word": "a", "start": 1, "end": 2}]}]}' >captions/a.json
echo '{"events": [{"tStartMs": 10, "dDurationMs": 900, "segs": [{"utf8": "a", "tOffsetMs": 5}]}]}' >captions/a.json3
for name in vtt ass; do ff -i captions/a.srt captions/a.$name; done

for parsers in media captions beats; do
  PARSERS=$parsers "$host/release/beatreel-fuzz" $parsers -max_total_time="$1" -max_len=16384 -timeout=5 \
    -rss_limit_mb=1024 -malloc_limit_mb=512 -artifact_prefix=$parsers- -verbosity=0 -print_final_stats=1
done
