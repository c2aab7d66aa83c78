//! Real files: they come back whole, and as small as the manual says.

use std::path::Path;

use crate::harness::*;

/// Each file, and the most that it may take with `--fast`, by default and with
/// `--best`, as % of the original. Limits that are not published targets are
/// what `pigz -H` reaches plus 2.5% of it, 1.35 × `gzip -6`, or 1.05 × `gzip -9`.
const LIMITS: [(&str, [f64; 3]); 15] = [
    ("prose/alice29.txt", [59.2, 32.0, 30.0]),
    ("prose/pg1342.txt", [57.9, 28.3, 26.0]),
    ("prose/pg28233.txt", [61.2, 30.3, 27.8]),
    ("prose/dickens", [58.6, 28.6, 25.8]),
    ("records/progl", [61.0, 30.6, 30.6]),
    ("records/world192.txt", [64.5, 39.5, 30.6]),
    ("records/surveys_complete.csv", [59.9, 16.8, 12.9]),
    ("records/xml", [63.4, 17.4, 13.0]),
    ("binary/fireworks.jpeg", [100.1, 100.1, 100.1]),
    ("binary/ooffice", [80.2, 80.2, 52.7]),
    ("binary/osdb", [85.3, 85.3, 38.6]),
    ("numbers/geo", [56.5, 56.5, 56.5]),
    ("numbers/mr", [37.5, 37.5, 37.5]),
    ("numbers/minilm.f32", [81.0, 81.0, 81.0]),
    ("numbers/minilm.bf16", [66.9, 66.9, 66.9]),
];
const LEVELS: [&str; 3] = ["--fast", "-6", "--best"];

fn percent(packed: &[u8], original: &[u8]) -> f64 {
    100.0 * packed.len() as f64 / original.len() as f64
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_comes_back_by_file_and_by_pipe_within_its_limit() {
    let scratch = Sandbox::empty();
    for (name, limits) in LIMITS {
        let original = corpus(name);
        scratch.write("in", &original);
        let as_bytes = scratch.output("encode --symbols bytes", &original).len();
        for (level, limit) in LEVELS.into_iter().zip(limits) {
            scratch.output(&format!("encode -f -T1 {level} in"), "");
            scratch.output("decode -f -T1 in.huff -o out", "");
            let packed = scratch.read("in.huff");
            assert!(scratch.read("out") == original, "{name} {level}");
            assert!(
                scratch.output(&format!("-T3 {level}"), &original) == packed,
                "{name} {level}"
            );
            assert!(
                scratch.output("-d -T3", &packed) == original,
                "{name} {level}"
            );
            assert!(
                percent(&packed, &original) <= limit,
                "{name} {level}: {} bytes",
                packed.len()
            );
            assert!(packed.len() <= as_bytes + as_bytes / 200, "{name} {level}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_back_end_writes_the_same_bytes_and_reads_them() {
    let scratch = Sandbox::empty();
    for (name, _) in LIMITS {
        scratch.write("in", corpus(name));
        for level in &LEVELS[..2] {
            scratch.output(&format!("encode -f {level} in"), "");
            for backend in huff::Backend::ALL
                .iter()
                .filter(|backend| backend.is_supported())
            {
                let both_ways =
                    format!("huff {level} <in | cmp - in.huff && huff -d <in.huff | cmp - in");
                scratch.ok(&format!("export HUFF_SIMD={}; {both_ways}", backend.name()));
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn numbers_stay_within_their_limit_behind_a_header_of_odd_length() {
    for (name, [limit, ..]) in LIMITS
        .into_iter()
        .filter(|(name, _)| name.starts_with("numbers/"))
    {
        for header_len in [1, 3, 77, 201] {
            let original = [noise(1, header_len), corpus(name)].concat();
            let packed = Sandbox::empty().output("--fast", &original);
            assert!(
                percent(&packed, &original) <= limit,
                "{name} behind {header_len} bytes"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn an_archive_of_mixed_files_is_nearly_as_small_as_its_parts() {
    let scratch = Sandbox::empty();
    let names = [
        "prose/pg1342.txt",
        "numbers/minilm.bf16",
        "binary/fireworks.jpeg",
        "records/xml",
        "numbers/mr",
    ];
    let mut apart = 0;
    for (index, name) in names.into_iter().enumerate() {
        scratch.write(format!("part{index}"), corpus(name));
        apart += scratch.output("encode", corpus(name)).len();
    }
    scratch.ok("tar -cf - part? | huff >all.huff");
    let together = scratch.read("all.huff").len();
    assert!(
        together < apart + apart / 50,
        "{together} together, {apart} apart"
    );
}

#[test]
#[ignore = "needs Debian's fortunes-zh"]
fn chinese_poems_are_no_larger_than_with_gzip() {
    let (scratch, poems) = (
        Sandbox::empty(),
        Path::new("/usr/share/games/fortunes/tang300"),
    );
    scratch.write("in", std::fs::read(poems).unwrap());
    scratch.ok("gzip -9 <in >in.gz && huff encode in");
    assert!(scratch.read("in.huff").len() <= scratch.read("in.gz").len());
}

#[test]
#[ignore = "needs the corpus and GNU time"]
fn memory_stays_within_its_limit_on_two_threads() {
    let scratch = Sandbox::empty();
    let mut rng = fastrand::Rng::with_seed(1);
    let distinct_words = (0..4 << 20).flat_map(|_| {
        [(); 4]
            .map(|()| rng.alphanumeric() as u8)
            .into_iter()
            .chain([b' '])
    });
    let shortest_tokens = noise(2, 20 << 20)
        .into_iter()
        .enumerate()
        .map(|(place, byte)| [b'a', b'!'][place % 2] + byte % 15);
    let mut input: Vec<u8> = distinct_words.chain(shortest_tokens).collect();
    input.extend(
        ["binary/osdb", "binary/ooffice", "records/xml"]
            .map(|name| corpus(name).repeat(3))
            .concat(),
    );
    scratch.write("in", input);
    let peak_mib = |arguments: &str| {
        scratch.ok(&format!(
            "/usr/bin/time -f %M -o peak huff {arguments} -f -T2"
        ));
        String::from_utf8(scratch.read("peak"))
            .unwrap()
            .trim()
            .parse::<usize>()
            .unwrap()
            / 1024
    };
    for (level, limit) in LEVELS.into_iter().zip([64, 256, 512]) {
        let peaks = [
            peak_mib(&format!("encode {level} in")),
            peak_mib("decode in.huff -o out"),
        ];
        assert!(
            peaks[0] <= limit && peaks[1] <= 256,
            "{level}: {peaks:?} MiB"
        );
    }
}
