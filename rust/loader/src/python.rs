//! The table of callbacks for an extension in Python. It runs in a process of its own, so nothing links Python.
//!
//! Each call, request and reply is a line of words on a pipe. `rust/extension/python/dymokit_serve.py` is the other end.

use dymokit_extension::raw;
use dymokit_extension::sys::*;
use std::ffi::{CString, c_void};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

const MODULES: [&str; 2] = [
    include_str!("../../extension/python/dymokit.py"),
    include_str!("../../extension/python/dymokit_serve.py"),
];

/// Takes the two modules from its input, so that nothing need be installed.
const BOOT: &str = "\
import sys, types
for name in 'dymokit', 'dymokit_serve':
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(bytes.fromhex(sys.stdin.readline()), name + '.py', 'exec'), module.__dict__)
module.serve(sys.argv[1])";

/// It ends by itself when this program does, as its input closes.
struct Python {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// How many instances it has made.
    made: u64,
}

struct Instance {
    python: &'static Mutex<Python>,
    number: u64,
}

pub fn start(file: &Path) -> Result<*const DymokitExtension, String> {
    let program =
        std::env::var_os("DYMOKIT_PYTHON").filter(|name| !name.is_empty()).unwrap_or("python3".into());
    let mut command = Command::new(&program);
    // Or the order of a set of texts would change from run to run.
    command.args(["-B", "-c", BOOT]).arg(file).env("PYTHONHASHSEED", "0");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(|error| {
        format!(
            "cannot run {}: {error}. Install Python 3, or name yours in DYMOKIT_PYTHON",
            program.display()
        )
    })?;
    let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("Python has no pipes")?;
    let mut python = Python { child, input, output: BufReader::new(output), made: 0 };
    let greeting = python.exchange(MODULES.map(hex::encode).join("\n"))?;
    let (name, hooks) = match greeting.split(' ').collect::<Vec<_>>()[..] {
        ["ready", name, hooks] => (bytes_in(name), hooks.parse().or(Err(garbled(&greeting)))?),
        ["failed", why] => return Err(String::from_utf8_lossy(&bytes_in(why)).into()),
        _ => return Err(garbled(&greeting)),
    };
    Ok(Box::leak(Box::new(DymokitExtension {
        version: DYMOKIT_EXTENSION_VERSION,
        name: CString::new(name).or(Err("its name has a zero byte"))?.into_raw(),
        hooks,
        data: Box::into_raw(Box::new(Mutex::new(python))).cast(),
        create: Some(create),
        hook: Some(hook),
        destroy: Some(destroy),
    })))
}

fn garbled(line: &str) -> String {
    format!("Python's answer `{line:.80}` cannot be read")
}

fn bytes_in(word: &str) -> Vec<u8> {
    hex::decode(word.trim_start_matches('x')).unwrap_or_default()
}

fn bytes_word(bytes: DymokitBytes) -> String {
    // SAFETY: these are the host's bytes, of a call or a reply that is under way.
    unsafe { bytes.get() }.map_or("-".into(), |bytes| format!("x{}", hex::encode(bytes)))
}

fn address_word(address: DymokitAddress) -> String {
    address.get().map_or("-".into(), |address| address.to_string())
}

fn path_words(first: *const DymokitPathView, count: usize) -> String {
    // SAFETY: these are the host's paths, of a call or a reply that is under way.
    let paths = unsafe { raw::paths(first, count) };
    paths
        .iter()
        .map(|path| format!(" {} {} {}", path.hop.interface, path.hop.neighbour, path.metric))
        .collect()
}

fn call_words(call: &DymokitCall) -> String {
    let DymokitCall { now, number, flag, message: m, packet: p, .. } = call;
    let [own, neighbour, address, origin, target, source, destination] =
        [call.own, call.hop.neighbour, call.address, m.origin, m.target, p.source, p.destination]
            .map(address_word);
    let [bytes, note, hop_note] = [call.bytes, m.note, m.hop_note].map(bytes_word);
    let message = format!(
        "{} {origin} {target} {} {} {} {} {} {} {} {} {note} {hop_note}",
        m.kind, m.id, m.sequence_number, m.metric, m.hop_count, m.hop_limit, m.own, m.after_failure, m.first
    );
    let packet = format!("{source} {destination} {} {} {} {}", p.size, p.flow, p.own, p.identity);
    let (interface, paths) = (call.hop.interface_id, path_words(call.paths, call.path_count));
    format!("{now} {own} {interface} {neighbour} {address} {bytes} {number} {flag} {message} {packet}{paths}")
}

/// Makes a request of the host. Gives the reply's words.
fn ask(call: &DymokitCall, mut request: DymokitRequest) -> String {
    // SAFETY: the call is under way.
    let is_granted = call.ask.is_some_and(|ask| unsafe { ask(call.host, &mut request) });
    let ([a, b, c], paths) = (request.numbers, path_words(request.paths, request.path_count));
    format!("{is_granted} {} {a} {b} {c} {}{paths}", request.flag, bytes_word(request.bytes))
}

/// Makes the request in these words. `None` if they are none.
fn pass_on(call: &DymokitCall, words: &[&str]) -> Option<String> {
    let ["ask", what, interface, neighbour, address, bytes, a, b, c, token] = *words else { return None };
    let bytes = bytes_in(bytes);
    let request = DymokitRequest {
        what: what.parse().ok()?,
        hop: DymokitHop {
            interface_id: interface.parse().ok()?,
            neighbour: DymokitAddress::of(neighbour.parse().ok()),
        },
        address: DymokitAddress::of(address.parse().ok()),
        bytes: DymokitBytes::of(&bytes[..]),
        numbers: [a.parse().ok()?, b.parse().ok()?, c.parse().ok()?],
        token: token.parse().ok()?,
        ..Default::default()
    };
    Some(ask(call, request))
}

impl Python {
    fn exchange(&mut self, line: String) -> Result<String, String> {
        let mut answer = String::new();
        match self.input.write_all((line + "\n").as_bytes()).and_then(|()| self.output.read_line(&mut answer))
        {
            Ok(1..) => Ok(answer.trim_end().into()),
            _ => {
                Err(format!("Python has stopped ({})", self.child.wait().map_err(|error| error.to_string())?))
            }
        }
    }

    /// Sends an order, and serves Python's requests until it is done.
    fn converse(&mut self, mut line: String, call: &mut DymokitCall) -> Result<(), String> {
        loop {
            let answer = self.exchange(line)?;
            let words: Vec<_> = answer.split(' ').collect();
            if let ["done", choice, value] = words[..] {
                (call.choice, call.value) =
                    choice.parse().ok().zip(value.parse().ok()).ok_or_else(|| garbled(&answer))?;
                return Ok(());
            }
            line = pass_on(call, &words).ok_or_else(|| garbled(&answer))?;
        }
    }

    fn perform(&mut self, order: String, call: &mut DymokitCall) {
        if let Err(why) = self.converse(order, call) {
            let bytes = DymokitBytes::of(why.as_bytes());
            ask(call, DymokitRequest { what: DYMOKIT_ASK_FAIL, bytes, ..Default::default() });
        }
    }
}

unsafe extern "C" fn create(data: *mut c_void, call: *mut DymokitCall) -> *mut c_void {
    // SAFETY: `data` is what `start` has leaked, and the host gives a valid call.
    let (shared, call) = unsafe { (&*data.cast::<Mutex<Python>>(), &mut *call) };
    let mut python = shared.lock().unwrap_or_else(PoisonError::into_inner);
    python.made += 1;
    let number = python.made;
    python.perform(format!("create {number}"), call);
    Box::into_raw(Box::new(Instance { python: shared, number })).cast()
}

unsafe extern "C" fn hook(instance: *mut c_void, call: *mut DymokitCall) {
    // SAFETY: the instance came from `create`, and the host gives a valid call.
    let (Instance { python, number }, call) = unsafe { (&*instance.cast::<Instance>(), &mut *call) };
    let order = format!("{} {number} {}", call.hook, call_words(call));
    python.lock().unwrap_or_else(PoisonError::into_inner).perform(order, call);
}

unsafe extern "C" fn destroy(instance: *mut c_void) {
    // SAFETY: it came from `create`, and is destroyed once.
    let Instance { python, number } = *unsafe { Box::from_raw(instance.cast::<Instance>()) };
    let mut python = python.lock().unwrap_or_else(PoisonError::into_inner);
    python.perform(format!("destroy {number}"), &mut DymokitCall::default());
}
