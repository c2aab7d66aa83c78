//! Cargo.toml promises no more than the tests have seen.

#[test]
fn every_lower_bound_is_the_locked_version() {
    let locked = include_str!("../../Cargo.lock").replace('\r', "");
    let tables = include_str!("../../Cargo.toml").split("\n[");
    let lines = tables
        .filter(|table| table.lines().next().unwrap().ends_with("dependencies]"))
        .flat_map(str::lines);
    let mut count = 0;
    for (name, rest) in lines.filter_map(|line| line.split_once(" = ")) {
        let bound = rest.split('"').nth(1).unwrap();
        let entry = format!("name = \"{name}\"\nversion = \"{bound}");
        assert!(
            ['"', '+']
                .iter()
                .any(|end| locked.contains(&format!("{entry}{end}"))),
            "{name}: replace {bound} in Cargo.toml with the version in Cargo.lock"
        );
        count += 1;
    }
    assert!(count > 0);
}
