//! The serial port.

use std::io::{self, Read, Write};
use std::time::Duration;

use serialport::{SerialPort, SerialPortType};

use super::Trouble;
use crate::diagnostic::Diagnostic;

/// Only a port that has stopped taking bytes makes a write wait.
const WRITE_PATIENCE: Duration = Duration::from_millis(200);

pub(crate) trait Wire: Send {
    /// Adds what has arrived. It never waits.
    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()>;

    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
}

impl Wire for Box<dyn SerialPort> {
    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let start = bytes.len();
        bytes.resize(start + self.bytes_to_read()? as usize, 0);
        let count = if bytes.len() > start { self.read(&mut bytes[start..]) } else { Ok(0) };
        bytes.truncate(start + count.as_ref().map_or(0, |&count| count));
        count.map(drop)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)
    }
}

pub(super) fn open(device: &str, baud: u32) -> Result<Box<dyn Wire>, Diagnostic> {
    let port = serialport::new(device, baud).timeout(WRITE_PATIENCE).open().map_err(|error| {
        let cause = error.description.to_lowercase();
        Diagnostic::error(Trouble::CannotOpen { cause }).in_file(device)
    })?;
    Ok(Box::new(port))
}

/// The serial ports of this computer, with what they say of themselves. USB ports come first.
pub(crate) fn ports() -> Vec<(String, String)> {
    let described = |port: serialport::SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => {
            let names = [usb.manufacturer, usb.product].into_iter().flatten();
            let id = format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
            (port.port_name, std::iter::once(id).chain(names).collect::<Vec<_>>().join(" "))
        }
        _ => (port.port_name, String::new()),
    };
    let mut ports: Vec<_> =
        serialport::available_ports().into_iter().flatten().map(described).collect();
    ports.sort_by_key(|(device, description)| (description.is_empty(), device.clone()));
    ports
}
