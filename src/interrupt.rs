//! Ctrl-C and its kin. They end the process at once, unless there is a file to clear away first.

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use beatreel_core::error::{Error, Result};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;

/// A shell reports death by a signal as this plus the signal's number.
const SIGNAL_EXIT: i32 = 128;
const TICK: Duration = Duration::from_millis(50);

/// The default one watches nothing, as befits a library.
#[derive(Default)]
pub(crate) struct Interrupt {
    is_idle: Arc<AtomicBool>,
    /// How many pieces of work have something to clear away.
    busy: Mutex<usize>,
    /// The exit code that a signal asked for, or 0.
    code: Arc<AtomicUsize>,
}

impl Interrupt {
    pub fn watch() -> Self {
        let interrupt = Self { is_idle: Arc::new(AtomicBool::new(true)), ..Self::default() };
        // Registering fails only for signals that cannot be caught, and these can.
        for signal in [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP)) {
            let _ =
                flag::register_conditional_shutdown(signal, SIGNAL_EXIT + signal, interrupt.is_idle.clone());
            let _ = flag::register_usize(signal, interrupt.code.clone(), (SIGNAL_EXIT + signal) as usize);
        }
        // Caught, a file size limit is a failed write and not sudden death.
        let _ = flag::register(SIGXFSZ, Arc::default());
        interrupt
    }

    /// Runs `write`, during which a signal only changes what [`Self::verdict`] says.
    pub fn deferred<T>(&self, write: impl FnOnce() -> T) -> T {
        let count = |change: isize| {
            let mut busy = self.busy.lock().unwrap();
            *busy = busy.strict_add_signed(change);
            self.is_idle.store(*busy == 0, SeqCst);
        };
        count(1);
        let outcome = write();
        count(-1);
        outcome
    }

    /// Runs `wait`, which cannot be stopped and leaves nothing behind. After a signal it is left to itself.
    pub fn abandoning<T: Send + 'static>(&self, wait: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        self.check()?;
        let (sender, outcome) = mpsc::channel();
        let waiting = thread::spawn(move || drop(sender.send(wait())));
        loop {
            match outcome.recv_timeout(TICK) {
                Ok(outcome) => return Ok(outcome),
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(waiting.join().expect_err("it sent nothing"))
                }
            }
        }
    }

    pub fn verdict(&self) -> ControlFlow<()> {
        if self.code.load(SeqCst) == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// An error, once a signal has come.
    pub fn check(&self) -> Result<()> {
        if self.verdict().is_break() { Err(Error::interrupted()) } else { Ok(()) }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(self.code.load(SeqCst) as u8)
    }
}

/// Whether the process was started with `signal` ignored, as `nohup` does.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
