//! Runs a program as if it had taken this process's place: it gets this one's signals, and gives it its status.
#![allow(unsafe_code, reason = "the standard library has no signals")]

use std::io;
use std::process::{Command, ExitStatus};

#[cfg(not(unix))]
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    command.status()
}

#[cfg(unix)]
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
    static CHILD: AtomicI32 = AtomicI32::new(0);
    /// A signal that came while the program was being started.
    static EARLY: AtomicI32 = AtomicI32::new(0);

    extern "C" fn pass_on(signal: libc::c_int, info: &libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: both calls are safe in a handler. A signal with no sender is the terminal's, and the program has
        // had it too.
        unsafe {
            match CHILD.load(SeqCst) {
                0 => EARLY.store(signal, SeqCst),
                child if info.si_pid() != 0 => _ = libc::kill(child, signal),
                _ => {}
            }
        }
    }

    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` may be called between `fork` and `exec`. It stands in for the one signal that cannot be caught.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1, libc::SIGUSR2] {
        // SAFETY: zeros are an empty action, and the handler has the prototype that `SA_SIGINFO` asks for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            // As under `nohup`, which the program is to inherit.
            if action.sa_sigaction == libc::SIG_IGN {
                continue;
            }
            (action.sa_sigaction, action.sa_flags) =
                (pass_on as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART);
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
    let mut child = command.spawn()?;
    CHILD.store(child.id() as i32, SeqCst);
    // SAFETY: it has no precondition, and signal 0 is none.
    unsafe { libc::kill(child.id() as i32, EARLY.load(SeqCst)) };
    child.wait()
}

pub fn end_like(status: ExitStatus) -> ! {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        // SAFETY: none of these has a precondition. A dump of this process would replace the program's.
        unsafe {
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    std::process::exit(status.code().unwrap_or(1))
}
