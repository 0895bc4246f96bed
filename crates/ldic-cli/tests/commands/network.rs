//! Hosts for a test: network namespaces with a link each to the test's own, or else 127.0.0.1.

use std::env;
use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::process::{Child, Command, Stdio};

const INSIDE: &str = "LDIC_TEST_IN_NAMESPACE";

/// Whether the test has a network namespace of its own.
pub(crate) fn is_isolated() -> bool {
    env::var_os(INSIDE).is_some()
}

/// Runs the calling test again in a namespace of its own, and tells whether that could be done.
pub(crate) fn has_run_isolated() -> bool {
    let unshare = |arguments: &str| {
        let mut command = Command::new("unshare");
        command.args(["--map-root-user", "--net"]).args(arguments.split_whitespace());
        command
    };
    let probe = || {
        Command::new("nsenter")
            .arg("--version")
            .output()
            .and(unshare("ip link add type veth").output())
    };
    if is_isolated() || !probe().is_ok_and(|probe| probe.status.success()) {
        return false;
    }
    let name = std::thread::current().name().unwrap().to_owned();
    let run = unshare("")
        .arg(env::current_exe().unwrap())
        .args([&name, "--exact"])
        .env(INSIDE, "1")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && said.contains(" 1 passed"), "{said}");
    true
}

/// A process that ends with the test, even one that fails.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Host `N` has the interface `eth`, whose other end is the test's `linkN`.
pub(crate) struct Host {
    /// The process that holds its namespace.
    holder: Option<Running>,
    /// Where a broadcast on its link goes.
    pub(crate) group: SocketAddr,
    /// The address of the test's end of the link.
    pub(crate) gateway: Ipv4Addr,
}

impl Host {
    pub(crate) fn new(number: u8) -> Self {
        if !is_isolated() {
            let group = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
            return Self { holder: None, group, gateway: Ipv4Addr::LOCALHOST };
        }
        let mut holder = Command::new("unshare");
        holder
            .args(["--net", "sh", "-c", "echo; exec cat"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut holder = Running(holder.spawn().unwrap());
        holder.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let (id, gateway) = (holder.0.id(), Ipv4Addr::new(10, 0, number, 1));
        let host = Self { holder: Some(holder), group: ([239, 255, 0, 1], 4400).into(), gateway };
        let near = format!(
            "ip link add link{number} type veth peer name eth netns {id} && \
             ip address add {gateway}/24 dev link{number} && ip link set link{number} up"
        );
        let far = format!(
            "ip address add 10.0.{number}.2/24 dev eth && ip link set eth up && ip route add default dev eth"
        );
        assert!(succeeds(Command::new("sh"), &near) && succeeds(host.command("sh"), &far));
        host
    }

    /// A program that is to run on it.
    pub(crate) fn command(&self, program: &str) -> Command {
        let Some(holder) = &self.holder else { return Command::new(program) };
        let mut command = Command::new("nsenter");
        command.args(["--net", "--target", &holder.0.id().to_string(), program]);
        command
    }
}

pub(crate) fn succeeds(mut shell: Command, line: &str) -> bool {
    shell.args(["-c", line]).status().unwrap().success()
}
