//! `huff completions` and `huff man`, both made from the clap definition.

use std::io::Write;

use anyhow::Result;
use clap_mangen::Man;

use super::{args, output};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huff completions bash > ~/.local/share/bash-completion/completions/huff"
)]
pub struct CompletionsArgs {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

pub fn completions(args: CompletionsArgs) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut args::command()?, "huff", &mut script);
    output::print(&script)
}

const CLOSING_SECTIONS: &str = "\
.SH ENVIRONMENT
HUFF_SIMD forces a code path: scalar, avx2, avx512 or neon.
.SH \"EXIT STATUS\"
0 for success, 1 for failure, 2 for wrong usage.
";

/// One page, with a section for each command.
pub fn man() -> Result<()> {
    let mut command = args::command()?
        .version(env!("CARGO_PKG_VERSION"))
        .disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    write_help(&mut page, "SYNOPSIS", &mut command)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"HUFF {}\"",
            subcommand.get_name().to_uppercase()
        )?;
        let (man, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        page.extend(
            String::from_utf8(sections)?
                .replace("\n.SH ", "\n.SS ")
                .bytes(),
        );
        let examples = subcommand.get_after_help().map(ToString::to_string);
        write_verbatim(&mut page, &examples.unwrap_or_default())?;
    }
    page.extend(CLOSING_SECTIONS.bytes());
    output::print(&page)
}

fn write_help(page: &mut Vec<u8>, heading: &str, command: &mut clap::Command) -> Result<()> {
    writeln!(page, ".SH {heading}")?;
    write_verbatim(page, &command.render_help().to_string())
}

fn write_verbatim(page: &mut Vec<u8>, text: &str) -> Result<()> {
    writeln!(page, ".PP\n.nf")?;
    for line in text.lines() {
        writeln!(page, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    Ok(writeln!(page, ".fi")?)
}
