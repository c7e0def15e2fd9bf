//! Times as people type them, and spreading posts over days.

use beatreel_core::error::Result;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, Unit, ZonedDateTime};

use crate::usage;

/// The least between two posts of an account that are spread, or late.
pub(crate) const GAP: SignedDuration = SignedDuration::from_mins(5);
pub(crate) const DAY: SignedDuration = SignedDuration::from_hours(24);
const FURTHEST: SignedDuration = SignedDuration::from_hours(2 * 366 * 24);
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The one that is `named`, or else the user's.
pub fn zone(named: Option<&str>) -> Result<TimeZone> {
    let unknown = |name| {
        usage("zone", format!("there is no time zone called {name:?}"))
            .with_hint("write one such as Europe/Berlin")
    };
    named.map_or(Ok(TimeZone::system()), |name| TimeZone::get(name.trim()).map_err(|_| unknown(name)))
}

/// A time that is yet to come. One that the clocks skip is an hour later, and one that they repeat is the first.
pub(crate) fn moment(typed: &str, now: &ZonedDateTime) -> Result<Timestamp> {
    let unread = || {
        usage("at", format!("{typed:?} is no time"))
            .with_hint("write one such as \"fri 18:00\", \"tomorrow 9am\", \"in 2h\" or \"2027-03-01 18:00\"")
    };
    match parse(typed.trim(), now).ok_or_else(unread)? {
        time if time < now.timestamp() - SignedDuration::from_mins(1) => {
            Err(usage("at", format!("{typed:?} is in the past")))
        }
        time if time > now.timestamp() + FURTHEST => {
            Err(usage("at", format!("{typed:?} is more than two years away")))
        }
        time => Ok(time),
    }
}

fn parse(typed: &str, now: &ZonedDateTime) -> Option<Timestamp> {
    let (text, zoned) = (typed.to_lowercase(), |time: DateTime| {
        time.to_zoned_datetime(now.time_zone().clone()).ok().map(|it| it.timestamp())
    });
    if text == "now" {
        return Some(now.timestamp());
    } else if let Some(span) = text.strip_prefix("in ").or(text.strip_prefix('+')) {
        return now.checked_add(span.parse::<Span>().ok()?).ok().map(|time| time.timestamp());
    } else if let Some(time) =
        typed.parse().ok().or_else(|| zoned(typed.parse().ok().filter(|_| typed.contains(':'))?))
    {
        return Some(time);
    }
    let words: Vec<&str> = text.split([' ', ',']).filter(|word| !["", "at"].contains(word)).collect();
    let first = *words.first()?;
    let days_to =
        |weekday: usize| (weekday as i64 - i64::from(now.weekday().to_monday_zero_offset())).rem_euclid(7);
    let (date, later, rest): (Date, &[i64], _) =
        match (first, WEEKDAYS.iter().position(|day| first.len() >= 3 && day.starts_with(first))) {
            ("today", _) => (now.date(), &[0], &words[1..]),
            ("tomorrow", _) => (now.date(), &[1], &words[1..]),
            (_, Some(weekday)) => {
                (now.date().saturating_add(Span::new().days(days_to(weekday))), &[0, 7], &words[1..])
            }
            _ => first
                .parse()
                .ok()
                .filter(|_| first.contains('-'))
                .map_or((now.date(), &[0, 1], &words[..]), |date| (date, &[0], &words[1..])),
        };
    let clock = clock(&rest.concat())?;
    let times: Vec<Timestamp> = later
        .iter()
        .filter_map(|&days| zoned(date.saturating_add(Span::new().days(days)).to_datetime(clock)))
        .collect();
    times.iter().find(|&&time| time >= now.timestamp()).or(times.last()).copied()
}

/// `18:00`, `18.00`, `6pm` or `6:30pm`.
fn clock(text: &str) -> Option<Time> {
    let (digits, half) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (hour, minute) = digits.split_once([':', '.']).or((!half.is_empty()).then_some((digits, "00")))?;
    let (hour, minute): (i8, i8) = (hour.parse().ok()?, minute.parse().ok().filter(|_| minute.len() == 2)?);
    match half {
        "" => Time::new(hour, minute, 0, 0).ok(),
        "am" | "pm" if (1..=12).contains(&hour) => {
            Time::new(hour % 12 + if half == "pm" { 12 } else { 0 }, minute, 0, 0).ok()
        }
        _ => None,
    }
}

/// `5d`, `12h` or `2 weeks`.
pub(crate) fn period(typed: &str) -> Result<SignedDuration> {
    let seconds = typed
        .trim()
        .to_lowercase()
        .parse::<Span>()
        .and_then(|span| span.total(jiff::SpanTotal::from(Unit::Second).days_are_24_hours()));
    let period = seconds
        .ok()
        .map(|seconds| SignedDuration::from_secs(seconds as i64))
        .filter(|period| period.is_positive() && *period <= FURTHEST);
    period.ok_or_else(|| {
        usage("spread", format!("{typed:?} is no length of time"))
            .with_hint("write one such as 5d or 12h, of up to two years")
    })
}

/// Times for `count` posts over `period`, which keep to the hour of `start` where each has a day of its own.
pub(crate) fn spread(start: &ZonedDateTime, period: SignedDuration, count: usize) -> Vec<Timestamp> {
    let (days, count) = (period.as_secs() / DAY.as_secs(), count as i64);
    let time = |place: i64| match days >= count {
        true => start.saturating_add(Span::new().days(place * days / count)).timestamp(),
        false => start.timestamp() + SignedDuration::from_secs(period.as_secs() * place / count),
    };
    (0..count).map(time).collect()
}

/// The first time from `wanted` on that is clear of all that are `taken`, and leaves no day with more than `daily`.
/// It is added to them, which are in order.
pub(crate) fn book(taken: &mut Vec<Timestamp>, mut wanted: Timestamp, daily: Option<usize>) -> Timestamp {
    loop {
        let place = taken.partition_point(|&other| other <= wanted - GAP);
        let is_full = |most: usize| {
            let mut runs = taken[place.saturating_sub(most)..(place + most).min(taken.len())].windows(most);
            runs.rfind(|run| run[most - 1].max(wanted).duration_since(run[0].min(wanted)) < DAY)
                .map(|run| run[0] + DAY)
        };
        match taken
            .get(place)
            .filter(|&&next| next < wanted + GAP)
            .map(|&next| next + GAP)
            .or_else(|| is_full(daily?))
        {
            Some(later) => wanted = later,
            None => {
                taken.insert(place, wanted);
                return wanted;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A Friday, two days before the clocks go forward.
    fn now() -> ZonedDateTime {
        "2027-03-26T12:00[Europe/Berlin]".parse().unwrap()
    }

    #[test]
    fn a_typed_time_is_on_the_users_clock_even_as_that_changes() {
        for (typed, utc) in [
            ("fri 18:00", "03-26T17:00"),
            ("Friday, 9am", "04-02T07:00"),
            ("sun 02:30", "03-28T01:30"),
            ("mon at 6:30 PM", "03-29T16:30"),
            ("11.15", "03-27T10:15"),
            ("tomorrow 12am", "03-26T23:00"),
            ("in 3d", "03-29T10:00"),
            ("+90m", "03-26T12:30"),
            ("2027-10-31 02:30", "10-31T00:30"),
            ("2027-04-01 6pm", "04-01T16:00"),
            ("2027-04-01T18:00-04:00", "04-01T22:00"),
        ] {
            assert_eq!(moment(typed, &now()).unwrap().to_string(), format!("2027-{utc}:00Z"), "{typed}");
        }
        for typed in [
            "",
            "fri",
            "today 9:00",
            "25:00",
            "13pm",
            "18:5",
            "2027-02-30 10:00",
            "2027-04-01",
            "in 900y",
            "in -2h",
            "é",
        ] {
            assert!(moment(typed, &now()).is_err(), "{typed}");
        }
        assert_eq!(spread(&now(), period("5d").unwrap(), 5)[4].to_string(), "2027-03-30T10:00:00Z");
    }

    #[test]
    fn whatever_is_booked_keeps_its_distance_and_the_daily_limit() {
        let mut rng = fastrand::Rng::with_seed(23);
        for _ in 0..200 {
            let (mut taken, daily) = (Vec::new(), rng.usize(1..12));
            for _ in 0..3 {
                let period = SignedDuration::from_mins(rng.i64(1..9000));
                for wanted in spread(&now(), period, rng.usize(1..15)) {
                    assert!(book(&mut taken, wanted, Some(daily)) >= wanted);
                }
            }
            assert!(taken.windows(2).all(|pair| pair[1].duration_since(pair[0]) >= GAP));
            assert!(taken.windows(daily + 1).all(|run| run[daily].duration_since(run[0]) >= DAY));
        }
    }
}
