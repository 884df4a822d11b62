//! The findings as a Markdown document.

use zraster::{RenderPath, Stage};

use super::findings::{Findings, Step, Times};
use crate::frames::applications::FRAMES;
use crate::frames::measure::{STAGES, geometric_mean};

pub fn text(findings: &Findings) -> String {
    let machine = findings.machine.iter().map(|(name, value)| format!("- {name}: {value}\n"));
    let mut sections =
        vec![format!("# zraster report\n\n{}\n\n{}", findings.summary(), String::from_iter(machine))];
    if findings.is_software {
        sections
            .push("This adapter is a software driver, so its times say nothing about a GPU.\n".to_owned());
    }
    let failures =
        String::from_iter(findings.failures().map(|text| format!("- {}\n", text.replace('\n', "\n  - "))));
    if !failures.is_empty() {
        sections.push(format!("## Failures\n\n{failures}"));
    }
    let digest = cell(&findings.reproducible, |digest| {
        format!("{digest:016x}, as on every adapter that is fit for it")
    });
    sections.push(format!("## The reproducible mode\n\nDigest: {digest}.\n"));
    if !findings.golden.is_empty() {
        sections.push(golden(findings));
    }
    if !findings.times.is_empty() {
        sections.extend([digests(findings), against_native(findings), stages(findings)]);
    }
    sections.join("\n")
}

fn cell<T>(step: &Step<T>, text: impl FnOnce(&T) -> String) -> String {
    match step {
        None => "not run".to_owned(),
        Some(Err(_)) => "failed".to_owned(),
        Some(Ok(result)) => text(result),
    }
}

fn table(title: &str, method: &str, columns: &[&str], rows: impl Iterator<Item = String>) -> String {
    let (header, rule) = (columns.join(" | "), "--:|".repeat(columns.len() - 1));
    let rows = String::from_iter(rows.map(|row| format!("| {row} |\n")));
    format!("## {title}\n\n{method}\n\n| {header} |\n|---|{rule}\n{rows}")
}

fn golden(findings: &Findings) -> String {
    let row = |path: &RenderPath| {
        let steps = || findings.golden.iter().filter(|(key, _)| key.0 == *path).map(|(_, step)| step);
        let count = |passed| steps().filter(|step| step.as_ref().map(Result::is_ok) == passed).count();
        format!("{path} | {} | {} | {}", count(Some(true)), count(Some(false)), count(None))
    };
    let method = "Each scene must draw its stored images bit for bit.";
    table("Golden scenes", method, &["Path", "Passed", "Failed", "Not run"], RenderPath::ALL.iter().map(row))
}

fn digests(findings: &Findings) -> String {
    let paths = || RenderPath::ALL.iter().copied();
    let row = |name: &'static str| {
        let cells =
            paths().map(|path| cell(&findings.digests[&(name, path)], |digest| format!("{digest:08x}")));
        format!("{name} | {}", Vec::from_iter(cells).join(" | "))
    };
    let method =
        "These are hashes of colour and depth in the reproducible mode. A row's three must be equal.";
    let columns = Vec::from_iter(["Frame"].into_iter().chain(paths().map(RenderPath::name)));
    table("The three paths", method, &columns, findings.times.iter().map(|(frame, _)| row(frame.0)))
}

fn against_native(findings: &Findings) -> String {
    let cells = |Times { ours, native, .. }: &Times| match native {
        Some((native, share)) => {
            format!("{ours:.2} | {native:.2} | {:.2} | {:.3}%", ours / native, share * 100.0)
        }
        None => format!("{ours:.2} | unsupported"),
    };
    let rows =
        findings.times.iter().map(|(row, times)| format!("{}: {} | {}", row.0, row.1, cell(times, cells)));
    let applications = findings.times.iter().filter(|(row, _)| FRAMES.iter().any(|frame| frame.0 == row.0));
    let ratio = |times: &Times| Some(times.ours / times.native?.0);
    let ratios = Vec::from_iter(applications.filter_map(|(_, times)| ratio(times.as_ref()?.as_ref().ok()?)));
    let mean = (ratios.len() > 1).then(|| {
        format!(
            "**geometric mean** of {} application frames | | | **{:.2}** |",
            ratios.len(),
            geometric_mean(&ratios)
        )
    });
    let method = format!(
        "Times are in milliseconds from submission to completion, at 1920x1080, as medians of {} frames.",
        findings.frames
    );
    let columns = ["Frame", "zraster", "Native", "Ratio", "Pixels that differ"];
    table("Against the native driver", &method, &columns, rows.chain(mean))
}

fn stages(findings: &Findings) -> String {
    let cells = |Times { first, stages, statistics, .. }: &Times| {
        let time = |time| if statistics.stages.is_empty() { "-".to_owned() } else { format!("{time:.2}") };
        let paths = Vec::from_iter(statistics.paths.iter().map(|path| path.name())).join(", ");
        let (stages, dispatches, copies) =
            (stages.map(time).join(" | "), statistics.dispatches, statistics.copies);
        format!("{paths} | {stages} | {dispatches} | {copies} | {first:.0}")
    };
    let method = "A stage's time is the least that the device's timestamps gave, in milliseconds. \
        The first frame also compiles the kernels that earlier rows did not need.";
    let columns =
        [&["Frame", "Path"], &STAGES.map(Stage::name)[..], &["Dispatches", "Copies", "First frame"]];
    let rows = findings.times.iter().map(|(row, times)| format!("{} | {}", row.0, cell(times, cells)));
    table("Stages", method, &columns.concat(), rows)
}
