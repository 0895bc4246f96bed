//! Web servers and proxies as they are met in the wild. Each test has its own on 127.0.0.1.

mod environment;
mod logins;
mod ranges;
mod retries;
mod server;
