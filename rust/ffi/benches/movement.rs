//! What reading a movement file costs, at one length and at ten times that.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};

fn movement_file(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("movement file");
    group.sample_size(10);
    for steps in [100, 1000] {
        let each = |line: &dyn Fn(u32, u32) -> String| -> Vec<String> {
            (0..steps).map(|time| (0..100).map(|node| line(time, node)).collect()).collect()
        };
        let ns2 = |time, node| format!("$ns_ at {time} \"$node_({node}) setdest {time} {node} 10\"\n");
        let fcd = |time, node| format!("<vehicle id=\"v{node}\" x=\"{time}\" y=\"{node}\"/>\n");
        let timestep = |(time, cars)| format!("<timestep time=\"{time}\">{cars}</timestep>\n");
        let way = (0..steps).map(|time| format!("{time} {time} 0 ")).collect::<String>() + "\n";
        let files = [
            ("ns-2", each(&ns2).concat()),
            ("BonnMotion", way.repeat(100)),
            (
                "SUMO",
                format!(
                    "<fcd-export>{}</fcd-export>",
                    each(&fcd).into_iter().enumerate().map(timestep).collect::<String>()
                ),
            ),
        ];
        for (name, text) in files {
            group.bench_function(BenchmarkId::new(name, steps), |b| {
                b.iter(|| dymokit_lab::movement::trace::read_from(text.as_bytes()).unwrap())
            });
        }
    }
}

criterion_group!(benches, movement_file);
criterion_main!(benches);
