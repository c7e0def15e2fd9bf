//! MCP, through the official Python client and the conformance suite.

use super::{KEY, Server};
use crate::workdir::{BEATREEL, Workdir, succeed};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn an_assistant_plans_edits_looks_and_renders_on_standard_streams_and_over_http() {
    let (near, far) = (Workdir::new(), Workdir::new());
    let server = Server::start(&far, "");
    [&near, &far].iter().for_each(|dir| drop(dir.run("accounts add out --kind folder --set path=out")));
    let key = far.run("keys add own").out;
    far.tool("mkdir", "own");
    far.tool("mv", "cards clicks.wav own");
    succeed(near.command("python3", &format!("{PROJECT}/tests/mcp/assistant.py")).arg(BEATREEL));
    succeed(&mut far.command(
        "python3",
        &format!("{PROJECT}/tests/mcp/assistant.py http://{}/mcp {key}", server.address),
    ));
    assert!(near.read("reel.mp4") == far.read("own/reel.mp4"));
}

#[test]
fn the_conformance_suite_passes_where_it_applies() {
    let dir = Workdir::empty();
    let (server, node) = (Server::start(&dir, ""), format!("{PROJECT}/target/node/bin/node"));
    // The other scenarios call tools, prompts and resources that only the suite's own server has.
    for scenario in
        ["server-initialize", "ping", "tools-list", "server-sse-multiple-streams", "dns-rebinding-protection"]
    {
        let arguments = format!("{PROJECT}/tests/mcp/conformance.mjs {} {KEY} {scenario}", server.address);
        let run = crate::workdir::Run::of(&mut dir.command(&node, &arguments));
        assert!(run.code == Some(0) && run.out.contains(", 0 failed"), "{scenario}: {run:?}");
    }
}
