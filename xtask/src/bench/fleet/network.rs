//! A web server and a lossy broadcast, both on 127.0.0.1.

use std::fs;
use std::net::{SocketAddr, TcpListener, TcpStream, UdpSocket};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use itertools::Itertools;

use super::sites::{Fleet, number};

const ANY_PORT: &str = "127.0.0.1:0";
const RELAY_BUFFER: usize = 8 << 20;
const MOMENT: Duration = Duration::from_millis(50);

/// nginx, serving a folder.
pub(super) struct WebServer {
    process: Child,
    address: SocketAddr,
    log: PathBuf,
}

impl WebServer {
    pub(super) fn start(root: &Path) -> Result<Self> {
        let address = TcpListener::bind(ANY_PORT)?.local_addr()?;
        let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        let temporary = temporary.map(|name| format!("{name}_temp_path nginx.temporary;")).concat();
        let settings = format!(
            "daemon off; master_process off; pid nginx.pid; events {{}}
             http {{ {temporary} access_log nginx.log; server {{ listen {address}; root .; }} }}"
        );
        fs::write(root.join("nginx.conf"), settings)?;
        let process = Command::new("nginx")
            .args(["-e", "stderr", "-c", "nginx.conf", "-p"])
            .arg(root)
            .spawn();
        let process = process.context("nginx is missing: on Debian, `apt install nginx-light`")?;
        let server = Self { process, address, log: root.join("nginx.log") };
        let mut tries = (0..100).inspect(|_| sleep(MOMENT));
        ensure!(tries.any(|_| TcpStream::connect(address).is_ok()), "nginx did not start");
        Ok(server)
    }

    pub(super) fn url(&self, name: &str) -> String {
        format!("http://{}/{name}", self.address)
    }

    /// How many it has served.
    pub(super) fn requests(&self) -> Result<usize> {
        Ok(fs::read_to_string(&self.log)?.lines().count())
    }
}

impl Drop for WebServer {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Sends the fleet's bundle through a relay that drops packets for each site at random. Gives the
/// bytes sent, and the bytes that the sites repaired.
pub(super) fn broadcast(fleet: &Fleet, loss: f64, spare: u32) -> Result<(u64, u64)> {
    let start = |arguments: String| {
        let mut command = Command::new(&fleet.ldic);
        command.args(arguments.split(' ')).arg("--json").current_dir(fleet.root());
        command.stdout(Stdio::piped()).spawn()
    };
    let ports: Vec<_> = fleet.wants.iter().map(|_| UdpSocket::bind(ANY_PORT)).try_collect()?;
    let (relay, mut rng) = (UdpSocket::bind(ANY_PORT)?, Rng::with_seed(4));
    let addresses: Vec<_> = ports.into_iter().map(|port| port.local_addr()).try_collect()?;
    let receive = |(site, address)| {
        start(format!("receive --listen {address} --site s{site} --into s{site} --repair bundle"))
    };
    let receivers: Vec<_> = addresses.iter().enumerate().map(receive).try_collect()?;
    sleep(20 * MOMENT);
    // One machine stands in for all the sites, so the link is a slow one.
    let mut sender =
        start(format!("send bundle --to {} --spare {spare} --speed 30", relay.local_addr()?))?;
    relay.set_read_timeout(Some(MOMENT))?;
    // With the usual buffer, a pause of the relay would add a burst of losses at every site.
    socket2::SockRef::from(&relay).set_recv_buffer_size(RELAY_BUFFER)?;
    let mut packet = [0; 2000];
    loop {
        match relay.recv(&mut packet) {
            Ok(count) => {
                for address in addresses.iter().filter(|_| rng.f64() >= loss) {
                    relay.send_to(&packet[..count], address)?;
                }
            }
            Err(_) if sender.try_wait()?.is_some() => break,
            Err(_) => {}
        }
    }
    let figure = |process: Child, key| {
        number(&serde_json::from_slice(&process.wait_with_output()?.stdout)?, key)
    };
    let repaired = receivers
        .into_iter()
        .map(|receiver| figure(receiver, "bytes_repaired"))
        .sum::<Result<_>>()?;
    (0..addresses.len()).try_for_each(|site| fleet.check(site))?;
    Ok((figure(sender, "bytes_sent")?, repaired))
}
