//! A SOCKS5 proxy on loopback, which holds yt-dlp and the browser to our rule on addresses.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use url::Url;

use super::Reach;
use super::http::Client;

const VERSION: u8 = 5;
const CONNECT: u8 = 1;
const GRANTED: u8 = 0;
const NOT_ALLOWED: u8 = 2;
const UNREACHABLE: u8 = 4;
const CONNECTING: Duration = Duration::from_secs(10);

/// From a host and port to the addresses that may be tried.
type Rule = dyn Fn(&str, u16) -> io::Result<Vec<SocketAddr>> + Send + Sync;

/// It closes when it is dropped.
pub(super) struct Gate {
    pub address: SocketAddr,
    is_closed: Arc<AtomicBool>,
}

impl Gate {
    /// A gate for a program that opens `url`, unless it may go anywhere or must use the user's proxy.
    pub fn guarding(url: &Url, reach: Reach) -> io::Result<Option<Self>> {
        let rule = move |host: &str, port| {
            Ok((host, port).to_socket_addrs()?.filter(|address| reach.allows(address.ip())).collect())
        };
        (reach == Reach::Public && !Client::shared().has_proxy_for(url))
            .then(|| Self::open(Arc::new(rule)))
            .transpose()
    }

    pub fn open(rule: Arc<Rule>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let gate = Self { address: listener.local_addr()?, is_closed: Arc::default() };
        let is_closed = gate.is_closed.clone();
        thread::spawn(move || {
            for client in listener.incoming().take_while(|_| !is_closed.load(SeqCst)).flatten() {
                let rule = rule.clone();
                let _ = thread::Builder::new().spawn(move || serve(&client, &*rule));
            }
        });
        Ok(gate)
    }
}

impl Drop for Gate {
    fn drop(&mut self) {
        self.is_closed.store(true, SeqCst);
        // Only a connection wakes the listener.
        let _ = TcpStream::connect(self.address);
    }
}

fn serve(mut client: &TcpStream, rule: &Rule) -> io::Result<()> {
    let (host, port) = handshake(client)?;
    let allowed = rule(&host, port);
    let server =
        allowed.iter().flatten().find_map(|address| TcpStream::connect_timeout(address, CONNECTING).ok());
    let verdict = match (&server, allowed) {
        (Some(_), _) => GRANTED,
        (None, Ok(allowed)) if allowed.is_empty() => NOT_ALLOWED,
        (None, _) => UNREACHABLE,
    };
    client.write_all(&[VERSION, verdict, 0, 1, 0, 0, 0, 0, 0, 0])?;
    let Some(server) = &server else { return Ok(()) };
    let relay = |mut from: &TcpStream, mut to: &TcpStream| {
        let _ = io::copy(&mut from, &mut to);
        let _ = to.shutdown(Shutdown::Both);
    };
    thread::scope(|scope| {
        thread::Builder::new().spawn_scoped(scope, || relay(client, server))?;
        relay(server, client);
        Ok(())
    })
}

/// Where the client wants to go, as RFC 1928 has it.
fn handshake(mut client: &TcpStream) -> io::Result<(String, u16)> {
    fn fixed<const N: usize>(mut client: &TcpStream) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        client.read_exact(&mut bytes).map(|()| bytes)
    }
    fn counted(mut client: &TcpStream) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; fixed::<1>(client)?[0].into()];
        client.read_exact(&mut bytes).map(|()| bytes)
    }
    let (_version, _ways_to_log_in) = (fixed::<1>(client)?, counted(client)?);
    client.write_all(&[VERSION, 0])?;
    let host = match fixed(client)? {
        [VERSION, CONNECT, _, 1] => Ipv4Addr::from(fixed::<4>(client)?).to_string(),
        [VERSION, CONNECT, _, 3] => String::from_utf8_lossy(&counted(client)?).into(),
        [VERSION, CONNECT, _, 4] => Ipv6Addr::from(fixed::<16>(client)?).to_string(),
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    Ok((host, u16::from_be_bytes(fixed(client)?)))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// A page on loopback behind a gate that lets through only that page, and another server that the
    /// page names as `INSIDE`.
    pub struct Trial {
        pub url: Url,
        pub gate: Gate,
        inside: TcpListener,
    }

    impl Trial {
        pub fn new(page: &str) -> Self {
            let [outside, inside] = [0; 2].map(|_| TcpListener::bind("127.0.0.1:0").unwrap());
            let address = outside.local_addr().unwrap();
            let page = page.replace("INSIDE", &format!("http://{}", inside.local_addr().unwrap()));
            let reply = format!(
                "HTTP/1.0 200 OK\r\nContent-Type: text/html\r\nContent-Length: {}\r\n\r\n{page}",
                page.len()
            );
            thread::spawn(move || {
                for mut stream in outside.incoming().flatten() {
                    let reply = reply.clone();
                    thread::spawn(move || {
                        stream.read(&mut [0; 8192]).and_then(|_| stream.write_all(reply.as_bytes()))
                    });
                }
            });
            let rule = move |host: &str, port| {
                Ok(Vec::from_iter(((host, port) == ("127.0.0.1", address.port())).then_some(address)))
            };
            Self {
                url: format!("http://{address}/").parse().unwrap(),
                gate: Gate::open(Arc::new(rule)).unwrap(),
                inside,
            }
        }

        pub fn was_inside_reached(&self) -> bool {
            self.inside.set_nonblocking(true).unwrap();
            self.inside.accept().is_ok()
        }
    }
}
