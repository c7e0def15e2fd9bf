//! `beatreel doctor`

use std::process::ExitCode;

use beatreel_core::error::Result;
use serde_json::json;

use super::console::Console;
use crate::health::{self, Finding};

pub(super) fn run(console: &Console) -> Result<ExitCode> {
    let findings = health::examine()?;
    let is_ready = findings.iter().all(|finding| finding.present || !finding.required);
    if console.json {
        console.object(&json!({ "ready": is_ready, "checks": findings }))?;
    } else {
        let is_alike = |a: &Finding, b: &Finding| {
            (a.present, a.purpose) == (b.present, b.purpose) && (a.present || a.package == b.package)
        };
        let verdict = if is_ready {
            "Reels can be made."
        } else {
            "No reel can be made until what every reel needs is installed."
        };
        console.lines(&findings.chunk_by(is_alike).map(line).chain([verdict.into()]).collect::<Vec<_>>())?;
    }
    Ok(if is_ready { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn line(alike: &[Finding]) -> String {
    let Finding { present, purpose, package, .. } = alike[0];
    let names = alike.iter().map(|finding| finding.name).collect::<Vec<_>>().join(", ");
    match present {
        true => format!("ok       {purpose}: {names}"),
        false => format!("missing  {purpose}: {names}; on Debian: sudo apt install {package}"),
    }
}
