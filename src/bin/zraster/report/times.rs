//! Times the frames against the native driver, one at a time.

use std::time::Instant;

use zraster::{Device, native};

use super::findings::Times;
use super::{Report, TIMES_UNTIL};
use crate::failure::{Result, print};
use crate::frames::Row;
use crate::frames::measure::{Side, compare, fastest, medians, replay_if_supported, stage_times};

pub fn all(
    report: &Report,
    device: &Device,
    driver: Option<&native::Device>,
    rows: &[&Row],
    frames: usize,
) -> Result<()> {
    for (index, row) in rows.iter().enumerate().take_while(|_| report.is_before(TIMES_UNTIL)) {
        print(format_args!("Timing {}", row.0))?;
        let times = one(device, driver, row, frames).map_err(|error| error.to_string());
        report.update(|findings| findings.times[index].1 = Some(times))?;
    }
    Ok(())
}

fn one(
    device: &Device,
    driver: Option<&native::Device>,
    (_, _, build): &Row,
    frames: usize,
) -> Result<Times> {
    let device = &fastest(device);
    let frame = build(device)?;
    let start = Instant::now();
    device.submit(&frame.commands)?;
    let first = start.elapsed().as_secs_f64() * 1e3;

    let replay = driver.map(|driver| replay_if_supported(driver, &frame)).transpose()?.flatten();
    let sides =
        Vec::from_iter([Side::Ours(&frame.commands)].into_iter().chain(replay.iter().map(Side::Native)));
    let times = medians(device, frames, &sides)?;
    let native = match driver.zip(replay.as_ref()) {
        Some((driver, replay)) => Some((times[1], compare(driver, &frame, replay)?.1)),
        None => None,
    };
    let stages = stage_times(device, frames, &frame)?;
    Ok(Times {
        first,
        ours: times[0],
        native,
        stages,
        statistics: device.submit_with_statistics(&frame.commands)?,
    })
}
