//! Likely slips get the right exit status, and a message that says what to do.

use crate::harness::Sandbox;

fn assert_hints(status: i32, cases: &[(&str, &str)]) {
    let dir = Sandbox::new();
    dir.ok("mkdir folder; huff encode a -o b.huff");
    for (arguments, hint) in cases {
        let ended = dir
            .run(&format!("huff {arguments}"))
            .exits(status)
            .says(hint);
        assert_eq!(ended.stdout, b"", "{arguments}");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    assert_hints(
        2,
        &[
            ("a", "`huff encode a`"),
            ("-d b.huff", "`huff decode b.huff`"),
            ("compress a", "`huff encode`"),
            ("decdoe b.huff", "`huff decode`"),
            ("-f encode a", "must come before the options"),
            ("-v encode a", "put a command before it"),
            ("-t b.huff", "`huff test FILE`"),
            ("-l b.huff", "`huff info FILE`"),
            ("encode -0 a", "from -1"),
            ("encode -d b.huff", "`huff decode FILE`"),
            ("decode -9 b.huff", "leave it out"),
            ("info --json b.huff", "--format json"),
            ("encode a b -o c", "use -c"),
            ("decode --range 5 b.huff", "100:200"),
            ("decode --range 9:3 b.huff", "not a length"),
            ("encode --no-such-flag", "--help"),
        ],
    );
}

#[test]
fn failure_exits_with_1() {
    assert_hints(
        1,
        &[
            ("encode missing", "check the name"),
            ("encode folder", "pass -r"),
            ("encode a out.huff", "pass -o out.huff"),
            ("encode a -o folder", "name of the file"),
            ("encode a -o missing/out", "a folder that exists"),
            ("decode a", "-o PATH"),
            ("decode b", "did you mean b.huff?"),
            ("test a", "`huff encode`"),
            ("-d", "it is empty"),
        ],
    );
}
