//! `huff --help`, `huff completions` and `huff man`, all made from the clap definition.

use std::io::Write;

use anyhow::Result;
use clap_mangen::Man;

use crate::cli::io::output;

/// The headings in the help, each with the first command under it.
const GROUPS: [(&str, &str); 3] = [
    ("Compressing commands", "encode"),
    ("Learning commands", "freq"),
    ("Other commands", "completions"),
];

/// clap has one heading for all commands, so each group is rendered by itself. The
/// result serves only for help, since its commands are hidden.
pub fn with_grouped_commands(command: clap::Command) -> clap::Command {
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n\n");
    let heading_at = |command: &clap::Command| {
        let group = GROUPS
            .iter()
            .find(|&&(_, first)| first == command.get_name());
        group.map(|&(heading, _)| heading)
    };
    let commands = Vec::from_iter(command.get_subcommands().cloned());
    for group in commands.chunk_by(|_, next| heading_at(next).is_none()) {
        let mut list = clap::Command::new("huff")
            .subcommands(group)
            .subcommand_help_heading(heading_at(&group[0]).unwrap_or_default())
            .disable_help_flag(true)
            .disable_help_subcommand(true)
            .max_term_width(80)
            .help_template("{all-args}");
        template += &format!("{}\n", list.render_help().ansi());
    }
    command
        .mut_subcommands(|command| command.hide(true))
        .help_template(template + "{all-args}{after-help}")
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huff completions bash > ~/.local/share/bash-completion/completions/huff"
)]
pub struct CompletionsArgs {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

pub fn completions(args: CompletionsArgs, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "huff", &mut script);
    output::print(&script)
}

const MANY_MACHINES: &str = r"
Pieces compressed apart and joined make one valid file, so GNU parallel
can spread a big file over many cores:

  parallel --pipepart -a big --block 64M --recend '' -k \
    huff -T1 > big.huff

Add -S host1,host2 after -k to use machines that have huff and ssh.";

const DESCRIPTION: &str = "\
.SH DESCRIPTION
Without a command, huff takes file names and the flags that gzip and zstd
share, and keeps its inputs. Huffman's is its only entropy coder. The symbols
are bytes, parts of numbers, words, phrases, repeats of earlier bytes, and the
values of columns.
";

const CLOSING_SECTIONS: &str = "\
.SH FILES
An output appears under its name only when it is whole, and replaces a file
only with \\-f or your consent. An input is removed only with \\-\\-rm, once
its output is safe on disk.
.SH ENVIRONMENT
HUFF_SIMD forces a code path: scalar, avx2, avx512 or neon.
.SH \"EXIT STATUS\"
0 for success, 1 for failure, 2 for wrong usage.
";

/// One page, with a section for each command.
pub fn man(command: clap::Command) -> Result<()> {
    let mut command = command
        .version(env!("CARGO_PKG_VERSION"))
        .disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    writeln!(page, ".SH SYNOPSIS")?;
    write_verbatim(&mut page, &usage(&mut command))?;
    page.extend(DESCRIPTION.bytes());
    writeln!(page, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".TP 13\n.B {}\n{}",
            subcommand.get_name(),
            about(subcommand)
        )?;
    }
    write_options_and_examples(&mut page, &command)?;
    for subcommand in command.get_subcommands_mut() {
        let name = subcommand.get_name().to_uppercase();
        writeln!(page, ".SH \"HUFF {name}\"\n{}.", about(subcommand))?;
        write_verbatim(&mut page, &usage(subcommand))?;
        write_options_and_examples(&mut page, subcommand)?;
    }
    writeln!(page, ".SH \"MANY CORES AND MACHINES\"")?;
    write_verbatim(&mut page, MANY_MACHINES.trim_start())?;
    page.extend(CLOSING_SECTIONS.bytes());
    output::print(&page)
}

fn about(command: &clap::Command) -> String {
    escaped(
        &command
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default(),
    )
}

fn usage(command: &mut clap::Command) -> String {
    let usage = command.render_usage().to_string();
    let lines = usage.trim_start_matches("Usage:").lines().map(str::trim);
    lines.collect::<Vec<_>>().join("\n")
}

fn write_options_and_examples(page: &mut Vec<u8>, command: &clap::Command) -> Result<()> {
    let mut options = Vec::new();
    Man::new(command.clone().mut_args(with_values_in_help)).render_options_section(&mut options)?;
    page.extend(
        String::from_utf8(options)?
            .replace("\n.SH ", "\n.SS ")
            .bytes(),
    );
    let examples = command.get_after_help().map(ToString::to_string);
    if let Some((heading, examples)) = examples.unwrap_or_default().split_once('\n') {
        // The page's own indent must leave room for lines made for 80 columns.
        let lines: Vec<_> = examples.lines().map(str::trim_start).collect();
        writeln!(
            page,
            ".SS {}\n.RS -4",
            heading.trim_end_matches(':').to_uppercase()
        )?;
        write_verbatim(page, &lines.join("\n"))?;
        writeln!(page, ".RE")?;
    }
    Ok(())
}

/// clap_mangen would give each value a paragraph of its own.
fn with_values_in_help(arg: clap::Arg) -> clap::Arg {
    let values = arg.get_possible_values();
    let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
    match arg.get_help() {
        Some(help) if !names.is_empty() && arg.get_action().takes_values() => {
            let help = format!("{help} ({})", names.join(", "));
            arg.help(help).hide_possible_values(true)
        }
        _ => arg,
    }
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\e")
        .replace('-', "\\-")
        .replace('\'', "\\(aq")
}

fn write_verbatim(page: &mut Vec<u8>, text: &str) -> Result<()> {
    writeln!(page, ".PP\n.nf")?;
    for line in text.lines() {
        writeln!(page, "\\&{}", escaped(line))?;
    }
    Ok(writeln!(page, ".fi")?)
}
