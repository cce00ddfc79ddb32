//! SIGINT and SIGTERM: the first asks for a tidy stop, and the second exits at once.

use anyhow::Context;
use std::io::{self, Write};
use std::time::Duration;
use tokio::runtime::Runtime;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

/// Whatever holds up a tidy stop, the process is gone 2 s after the signal. Run directories are
/// made to survive that.
const TIDY_STOP_LIMIT: Duration = Duration::from_millis(1850);

/// `timeout` and other wrappers signal the process and then its group, which is one request.
const ECHO: Duration = Duration::from_millis(50);

/// Tells whether a signal has come.
#[derive(Clone)]
pub struct Signals {
    received: watch::Receiver<Option<SignalKind>>,
}

impl Signals {
    /// Takes over both signals. `last_words` are printed if the process has to end untidily.
    pub fn listen(runtime: &Runtime, last_words: String) -> anyhow::Result<Self> {
        let _inside = runtime.enter();
        let listen = |kind| signal(kind).context("cannot listen for signals");
        let mut either = Either(listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
        // With a handler, a write past `ulimit -f` is an error that names its file, not a death.
        drop(listen(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
        let (sender, received) = watch::channel(None);
        runtime.spawn(async move {
            let first = either.next().await;
            sender.send_replace(Some(first));
            let second = async {
                let echoes = async {
                    loop {
                        either.next().await;
                    }
                };
                let _: Result<(), _> = timeout(ECHO, echoes).await;
                either.next().await
            };
            tokio::select! {
                _ = second => {}
                () = sleep(TIDY_STOP_LIMIT) => {}
            }
            exit(first, &last_words)
        });
        Ok(Self { received })
    }

    /// Ready once a signal has come.
    pub async fn wait(mut self) {
        let _ = self.received.wait_for(Option::is_some).await;
    }

    /// Ends a process that a signal has stopped.
    pub fn exit(&self, last_words: &str) -> ! {
        exit(self.received.borrow().unwrap_or(SignalKind::terminate()), last_words)
    }
}

/// Exits with 128 plus the signal's number, as a shell would report it.
fn exit(signal: SignalKind, last_words: &str) -> ! {
    let _ = writeln!(io::stderr(), "{last_words}");
    std::process::exit(128 + signal.as_raw_value())
}

struct Either(Signal, Signal);

impl Either {
    async fn next(&mut self) -> SignalKind {
        tokio::select! {
            _ = self.0.recv() => SignalKind::interrupt(),
            _ = self.1.recv() => SignalKind::terminate(),
        }
    }
}
