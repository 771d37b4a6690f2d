//! The cost of each stage alone, on one core: `cargo bench --features internals`.

use std::path::Path;

use criterion::{Criterion, criterion_group, criterion_main};
use foreigners::internals;

fn sample() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/sample-scripts/mvp.foreigners"))
}

fn stages(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    criterion.bench_function("schedule", |bencher| bencher.iter(internals::scheduler(sample()).unwrap()));
    for (name, listener) in [("prepare/speaker", false), ("prepare/listener", true)] {
        let mut prepare = internals::preparer(listener);
        criterion.bench_function(name, |bencher| bencher.iter(|| prepare().unwrap()));
    }
    for (name, gpu) in [("blend/cpu", false), ("blend/gpu", true)] {
        let mut blend = internals::blender(sample(), gpu).unwrap();
        blend().unwrap();
        criterion.bench_function(name, |bencher| bencher.iter(|| blend().unwrap()));
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
