use crate::scratch::Scratch;

#[test]
fn every_command_has_an_example_and_a_completion() {
    let scratch = Scratch::new();
    let help = scratch.run("--help").ok().stdout;
    let completions = scratch.run("completions bash").ok().stdout;
    let listing =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listing
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert_eq!(commands.len(), 17, "{commands:?}");
    for command in commands {
        let help = scratch.run(&format!("{command} --help")).ok().stdout;
        assert!(
            help.split_once("Example:").unwrap().1.contains(&format!("packbench {command}")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let mut child = scratch.command("generate --n 1e6").spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(crate::scratch::Ran::from(child.wait_with_output().unwrap()).ok().stderr, "");
}
