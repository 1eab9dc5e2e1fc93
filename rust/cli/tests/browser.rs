//! The report and the replay in headless Chromium, driven over its DevTools pipe.

use crate::rig::{Background, Desk, succeed, wait_for};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdout, Command, Stdio};
use tempfile::TempDir;

trials! {
    (ns3 chromium): the_report_and_the_replay_work_offline_with_no_error;
}

const FLAGS: &str = "--headless --no-sandbox --disable-gpu --remote-debugging-pipe --no-first-run --window-size=1200,800 \
    --disable-background-networking --disable-component-update --disable-quic";

struct Browser {
    process: Background,
    answers: BufReader<ChildStdout>,
    session: Value,
    calls: u64,
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    fn start() -> Self {
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("sh");
        command
            .args(["-c", r#"exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1"#, "sh"])
            .args(FLAGS.split_whitespace());
        command
            .arg("--host-resolver-rules=MAP * ~NOTFOUND")
            .arg(format!("--user-data-dir={}", profile.path().display()));
        let mut process = Background(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let answers = BufReader::new(process.0.stdout.take().unwrap());
        let mut this =
            Self { process, answers, session: json!(""), calls: 0, events: Vec::new(), _profile: profile };
        let target = this.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        this.session =
            this.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }))["sessionId"]
                .take();
        ["Runtime.enable", "Log.enable", "Network.enable"]
            .iter()
            .for_each(|method| _ = this.call(method, json!({})));
        this
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let request =
            json!({ "id": self.calls, "method": method, "params": params, "sessionId": self.session });
        write!(self.process.0.stdin.as_mut().unwrap(), "{request}\0").unwrap();
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            let mut message: Value =
                serde_json::from_slice(bytes.strip_suffix(&[0]).expect("Chromium has gone")).unwrap();
            if message["id"] == self.calls {
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn open(&mut self, desk: &Desk, page: &str) {
        self.call("Page.navigate", json!({ "url": format!("file://{}", desk.path(page).display()) }));
        let loaded = format!("location.href.endsWith('{page}') && document.readyState == 'complete'");
        wait_for("the page loads", || self.evaluate(&loaded) == true);
    }

    fn evaluate(&mut self, script: &str) -> Value {
        let mut result =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }));
        assert!(result["exceptionDetails"].is_null(), "{result}");
        result["result"]["value"].take()
    }

    /// What it has logged, thrown or fetched since last asked, beside the page itself.
    fn complaints(&mut self) -> Vec<Value> {
        let is_bad = |event: &Value| match event["method"].as_str().unwrap() {
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                !url.starts_with("data:") && event["params"]["type"] != "Document"
            }
            method => {
                ["Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown"].contains(&method)
            }
        };
        self.events.drain(..).filter(is_bad).collect()
    }
}

fn the_report_and_the_replay_work_offline_with_no_error() {
    let (desk, nasty) = (Desk::with_template(), "</script><img src=x onerror=alert(1)>DATA");
    desk.write(
        "study.toml",
        desk.read("study.toml")
            .replace("\"D\"", &format!("{nasty:?}"))
            .replace("\"study\"", &format!("{nasty:?}")),
    );
    desk.run("ns3", "--seeds 2");
    succeed(&mut desk.command("replay out --protocol dymo --protocol dymo+support"));
    let mut browser = Browser::start();

    browser.open(&desk, "out/report.html");
    assert_eq!(
        browser.evaluate("[document.title, document.querySelectorAll('figure svg').length]"),
        json!([nasty, 3])
    );
    let saved =
        "decodeURIComponent(document.querySelector('a[download=\"Delay.csv\"]').href.split(/,(.*)/s)[1])";
    assert_eq!(browser.evaluate(saved), desk.read("out/charts/Delay.csv"));
    assert_eq!(browser.complaints(), [] as [Value; 0]);

    browser.open(&desk, "out/replay.html");
    let slide =
        |time| format!("element('time').value = {time}; element('time').dispatchEvent(new Event('input'));");
    let counts = "[...document.querySelectorAll('section p')].map((line) => line.textContent.split(';')[0])";
    assert_eq!(
        browser.evaluate(&(slide(20.0) + counts)),
        json!(["189 delivered, 1 lost", "190 delivered, 0 lost"])
    );
    assert_eq!(
        browser.evaluate(&(slide(2.0) + "element('next').click(); element('clock').value")),
        "10.100 s"
    );
    // Whether each pane has the colours of a route in use, a broken link, and a node that has just joined.
    let colours = "run.panes.map(({ canvas }) => {
        const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
        return [0xffb27200, 0xff005ed5, 0xff739e00].map((colour) => pixels.includes(colour));
    })";
    assert_eq!(
        browser.evaluate(&(slide(10.19) + colours)),
        json!([[false, true, false], [true, true, true]])
    );
    browser.events.retain(|event| !event.to_string().contains("willReadFrequently"));

    assert_eq!(browser.evaluate("element('play').click(); element('play').textContent"), "Pause");
    wait_for("it plays", || browser.evaluate("now > 10.3") == true);
    assert_eq!(
        browser.evaluate("element('play').click(); [element('play').textContent, playing]"),
        json!(["Play", false])
    );
    assert_eq!(browser.complaints(), [] as [Value; 0]);

    // The watch itself must work.
    browser.evaluate("console.error('x'); document.body.innerHTML = '<img src=\"absent.png\">'");
    wait_for("a fault is seen", || browser.evaluate("1") == 1 && !browser.complaints().is_empty());
}
