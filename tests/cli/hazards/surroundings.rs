//! Folders and pipes that are not as plain as they look.

use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;

use nix::fcntl::{F_GETPIPE_SZ, F_SETFL, OFlag, fcntl};
use predicates::str::contains;

use crate::harness::{BLOCK, Sandbox, noise, text, wait_until};

/// Runs a command without the privileges that would let root past any mode.
const UNPRIVILEGED: &str = "unshare --user";

/// An ACL as Linux stores it: a version, and then a tag, rights and an id for each entry.
fn acl(entries: &[(u16, u16, u32)]) -> Vec<u8> {
    let entry = |&(tag, rights, id): &(u16, u16, u32)| {
        [
            &tag.to_le_bytes()[..],
            &rights.to_le_bytes(),
            &id.to_le_bytes(),
        ]
        .concat()
    };
    2_u32
        .to_le_bytes()
        .into_iter()
        .chain(entries.iter().flat_map(entry))
        .collect()
}

const OWNER: u16 = 0x01;
const USER: u16 = 0x02;
const GROUP: u16 = 0x04;
const MASK: u16 = 0x10;
const OTHERS: u16 = 0x20;

fn set_attribute(dir: &Sandbox, path: &str, name: &str, value: &[u8]) {
    rustix::fs::setxattr(dir.path(path), name, value, rustix::fs::XattrFlags::empty()).unwrap();
}

#[test]
#[ignore = "needs ACLs"]
fn default_acl_decides_the_mode_as_it_does_for_the_shell() {
    let dir = Sandbox::new();
    set_attribute(
        &dir,
        ".",
        "system.posix_acl_default",
        &acl(&[(OWNER, 7, 0), (GROUP, 7, 0), (OTHERS, 0, 0)]),
    );
    dir.ok("umask 022; : > shell; huff -o piped < a; huff codes a -o table");
    assert_eq!(
        ["shell", "piped", "table"].map(|name| dir.mode(name)),
        [0o660; 3]
    );
}

#[test]
fn output_is_never_more_open_than_the_file_that_it_replaces() {
    let dir = Sandbox::new();
    for (old, new) in [(0o600, 0o600), (0o640, 0o640), (0o777, 0o644)] {
        for command in ["-f -o out < a", "codes a -f -o out"] {
            dir.ok(&format!(
                "umask 022; : > out; chmod {old:o} out; huff {command}"
            ));
            assert_eq!(dir.mode("out"), new, "{command} over {old:o}");
        }
    }
}

#[test]
#[ignore = "needs ACLs"]
fn replaced_file_does_not_hand_its_acl_mask_to_the_group() {
    const NAME: &str = "system.posix_acl_access";
    let dir = Sandbox::with_files(&[("out", b"old")]);
    let me = dir.root().metadata().unwrap().uid();
    let unset = u32::MAX;
    let list = acl(&[
        (OWNER, 6, unset),
        (USER, 4, me),
        (GROUP, 0, unset),
        (MASK, 4, unset),
        (OTHERS, 0, unset),
    ]);
    set_attribute(&dir, "out", NAME, &list);
    dir.ok("umask 022; echo new | huff -f -o out");
    let mut found = [0; 256];
    let len = rustix::fs::getxattr(dir.path("out"), NAME, &mut found[..]).unwrap();
    assert_eq!(found[..len], list);
}

#[test]
#[ignore = "needs user namespaces"]
fn parent_of_the_working_folder_need_not_be_searchable() {
    let dir = Sandbox::new();
    let commands = "huff --rm a; huff -d a.huff; huff codes a -o table; ! huff encode --bits a --save-codes x -o ./x -f";
    dir.ok(&format!(
        "mkdir -p shut/in; mv a shut/in; top=$PWD; cd shut/in; chmod 0 ..; trap 'chmod 700 $top/shut' EXIT; {UNPRIVILEGED} sh -ec '{commands}'; ls -A"
    ))
    .stderr(contains("both outputs"))
    .stdout("a\na.huff\ntable\n");
}

#[test]
fn working_folder_may_be_renamed_meanwhile() {
    let dir = Sandbox::empty();
    let mut running = dir.start("mkdir before; cd before; huff -o out");
    running.feed(b"text");
    wait_until("the temporary file exists", || {
        dir.path("before")
            .read_dir()
            .is_ok_and(|names| names.count() == 1)
    });
    dir.ok("mv before after");
    running.finish().success();
    dir.ok("ls -A after; huff -d < after/out")
        .stdout("out\ntext");
}

#[test]
#[ignore = "needs user namespaces"]
fn input_is_removed_though_the_output_folder_cannot_be_opened() {
    let dir = Sandbox::new();
    dir.ok(&format!(
        "mkdir -m 333 box; trap 'chmod 700 box' EXIT; {UNPRIVILEGED} huff --rm a -o box/a.huff"
    ));
    assert_eq!(dir.names(), ["box"]);
}

#[test]
#[ignore = "needs strace"]
fn input_is_removed_though_the_file_system_cannot_sync() {
    for error in ["EINVAL", "EOPNOTSUPP"] {
        let dir = Sandbox::new();
        dir.ok(&format!(
            "strace -o calls -e inject=fsync:error={error} huff --rm a"
        ));
        assert_eq!(dir.names(), ["a.huff", "calls"]);
    }
}

#[test]
fn non_blocking_pipes_are_waited_for() {
    let dir = Sandbox::new();
    let original = noise(1, 4 * BLOCK);
    for (words, expected) in [
        ("-1", dir.output("-1", &original)),
        ("-dcf", original.clone()),
    ] {
        let ((source, mut feed), (mut drain, sink)) = (io::pipe().unwrap(), io::pipe().unwrap());
        fcntl(&source, F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        fcntl(&sink, F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let mut child = dir
            .command("huff")
            .arg(words)
            .stdin(source)
            .stdout(sink)
            .spawn()
            .unwrap();
        // It finds the input empty first, and later the output full.
        let stat = format!("/proc/{}/stat", child.id());
        wait_until("it waits or ends", || {
            !std::fs::read_to_string(&stat).unwrap().contains(") R ")
        });
        let (mut output, original) = (Vec::new(), &original);
        std::thread::scope(|scope| {
            scope.spawn(move || feed.write_all(original));
            drain.read_to_end(&mut output).unwrap();
        });
        assert!(
            child.wait().unwrap().success() && output == expected,
            "{words}"
        );
    }
}

#[test]
fn pipe_is_widened_only_when_much_flows_through_it() {
    let dir = Sandbox::new();
    for (len, widened) in [(BLOCK, false), (64 * BLOCK, true)] {
        let (source, mut feed) = io::pipe().unwrap();
        let before = fcntl(&feed, F_GETPIPE_SZ).unwrap();
        let mut child = dir
            .command("huff")
            .args(["-1f", "-o", "out"])
            .stdin(source)
            .spawn()
            .unwrap();
        feed.write_all(&vec![1; len]).unwrap();
        assert_eq!(fcntl(&feed, F_GETPIPE_SZ).unwrap() > before, widened);
        drop(feed);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn zeros_become_holes_in_a_new_file_and_nowhere_else() {
    let dir = Sandbox::empty();
    let zeros = vec![0; 20 * BLOCK + 7];
    let original = [&text(5000)[..], &zeros, b"middle", &zeros].concat();
    dir.write("a", &original);
    dir.ok("huff a; huff -d a.huff -o named; huff -d < a.huff > redirected");
    for name in ["named", "redirected"] {
        assert!(dir.read(name) == original, "{name}");
        let on_disk = dir.path(name).metadata().unwrap().blocks() * 512;
        assert!(on_disk < original.len() as u64 / 2, "{name}: {on_disk}");
    }
    dir.ok("huff -dc a.huff >> appended; cmp appended a");
    dir.ok("tr '\\0' x < a > written-over; huff -dc a.huff 1<> written-over; cmp written-over a");
    dir.ok("huff -dc a.huff a.huff > two; cat a a | cmp - two");
    dir.ok("echo junk >> a.huff; ! huff -dc a.huff > failed; cmp failed a");
}

#[test]
#[ignore = "needs ACLs"]
fn output_gets_the_acl_of_its_input_and_not_that_of_its_folder() {
    const NAME: &str = "system.posix_acl_access";
    let dir = Sandbox::new();
    let me = dir.root().metadata().unwrap().uid();
    let unset = u32::MAX;
    let list = acl(&[
        (OWNER, 6, unset),
        (USER, 6, me),
        (GROUP, 0, unset),
        (MASK, 6, unset),
        (OTHERS, 0, unset),
    ]);
    let acl_of = |name| {
        let mut found = [0; 256];
        let len = rustix::fs::getxattr(dir.path(name), NAME, &mut found[..]);
        len.ok().map(|len| found[..len].to_vec())
    };
    dir.ok("cp a plain; chmod 640 plain; mkdir shared");
    set_attribute(&dir, "a", NAME, &list);
    set_attribute(&dir, "shared", "system.posix_acl_default", &list);
    dir.ok("huff a; huff -d a.huff -o back; huff plain -o shared/out");
    assert_eq!(acl_of("back"), Some(list));
    assert_eq!(
        (acl_of("shared/out"), dir.mode("shared/out")),
        (None, 0o640)
    );
}

#[test]
#[ignore = "needs ACLs and strace"]
fn output_is_private_where_the_acl_cannot_be_copied() {
    let dir = Sandbox::new();
    let me = dir.root().metadata().unwrap().uid();
    let all_but_one = [
        (OWNER, 6, 0),
        (USER, 0, me),
        (GROUP, 0, 0),
        (MASK, 6, 0),
        (OTHERS, 4, 0),
    ];
    set_attribute(&dir, "a", "system.posix_acl_access", &acl(&all_but_one));
    dir.ok("strace -o calls -e inject=fsetxattr:error=EOPNOTSUPP huff a");
    assert_eq!(dir.mode("a.huff"), 0o600);
}

#[test]
#[ignore = "needs strace"]
fn kernel_need_not_link_a_descriptor() {
    let dir = Sandbox::new();
    dir.ok("strace -o calls -e inject=linkat:error=ENOENT:when=1 huff a; huff -t a.huff");
    dir.ok("grep 'linkat.*/proc/self/fd.* = 0' calls");
}

#[test]
#[ignore = "needs strace"]
fn file_system_need_not_allow_links() {
    let dir = Sandbox::new();
    dir.ok("mkdir d; for i in $(seq 20); do cp a d/$i; done; chmod 640 d/*; cp -R d before");
    let huff = "strace -f -o calls -e inject=linkat:error=EPERM huff";
    dir.ok(&format!("{huff} --rm -r d; grep -q INJECTED calls"));
    assert_eq!(dir.mode("d/1.huff"), 0o640);
    dir.ok(&format!("{huff} -d --rm -r d; diff -r d before"));
}
