//! Mixes ahead on one thread, and feeds the sound device through the transport.

use std::num::NonZero;
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use rodio::cpal::BufferSize;
use rodio::{ChannelCount, DeviceSinkBuilder, MixerDeviceSink, SampleRate, Source};

use super::libraries;
use super::transport::Transport;
use crate::base::locked;
use crate::base::report::Error;
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::sound::Mix;

const STEREO: ChannelCount = NonZero::new(2).unwrap();
const RATE: SampleRate = NonZero::new(SAMPLE_RATE).unwrap();
/// Values that the device takes, and that the mixer makes, at a time.
const SIP: usize = 2 * 256;
const BATCH: usize = 2 * 4800;

struct Shared {
    transport: Transport,
    /// A mix that is to replace the one being played.
    next: Option<Mix>,
    fault: Option<Error>,
    /// Whether there is a device, once that is known.
    found: Option<bool>,
}

pub struct AudioOut(Arc<Mutex<Shared>>);

impl AudioOut {
    /// Opens the device in the background, since a sleepy sound server must not hold up the first frame.
    pub fn open() -> Self {
        let transport = Transport::new(Instant::now());
        let shared = Arc::new(Mutex::new(Shared { transport, next: None, fault: None, found: None }));
        let weak = Arc::downgrade(&shared);
        thread::spawn(move || {
            let device = open_device();
            if let Some(device) = &device {
                device.mixer().add(Tap::new(weak.clone()));
            }
            if let Some(shared) = weak.upgrade() {
                locked(&shared).found = Some(device.is_some());
            }
            if device.is_some() {
                mix_ahead(&weak);
            }
        });
        Self(shared)
    }

    pub fn load(&self, mix: Mix, position: Samples) {
        let mut shared = locked(&self.0);
        shared.next = Some(mix);
        shared.transport.seek(position, Instant::now());
    }

    pub fn seek(&self, position: Samples) {
        locked(&self.0).transport.seek(position, Instant::now());
    }

    pub fn run(&self, running: bool) {
        locked(&self.0).transport.run(running, Instant::now());
    }

    pub fn position(&self) -> Samples {
        locked(&self.0).transport.position(Instant::now())
    }

    /// Whether a device is playing. None until that is known.
    pub fn is_heard(&self) -> Option<bool> {
        let shared = locked(&self.0);
        match shared.found? {
            true => shared.transport.has_sound(Instant::now()),
            false => Some(false),
        }
    }

    pub fn take_fault(&self) -> Option<Error> {
        locked(&self.0).fault.take()
    }
}

fn open_device() -> Option<MixerDeviceSink> {
    libraries::check_sound().ok()?;
    hush_alsa();
    let builder = DeviceSinkBuilder::from_default_device().ok()?;
    let builder = builder.with_channels(STEREO).with_sample_rate(RATE).with_buffer_size(BufferSize::Fixed(1024));
    // A device that fails stops asking for sound, which the transport notices.
    let mut device =
        builder.with_error_callback(|_| thread::sleep(Duration::from_millis(1))).open_sink_or_fallback().ok()?;
    device.log_on_drop(false);
    Some(device)
}

/// With no sound card, ALSA prints a screenful of its own about its configuration.
fn hush_alsa() {
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" {
            fn snd_lib_error_set_handler(handler: extern "C" fn()) -> std::ffi::c_int;
        }
        extern "C" fn ignore() {}
        // SAFETY: in the C calling convention the caller clears the arguments, and the handler reads none.
        unsafe { snd_lib_error_set_handler(ignore) };
    }
}

/// Keeps the transport's queue full until the `AudioOut` is dropped. Past the end, and after a fault, it is silence.
fn mix_ahead(shared: &Weak<Mutex<Shared>>) {
    let mut mix = None;
    let mut batch = vec![0.0; BATCH];
    while let Some(shared) = shared.upgrade() {
        let wanted = {
            let mut shared = locked(&shared);
            mix = shared.next.take().or(mix);
            shared.transport.wanted()
        };
        let Some(from) = wanted else {
            thread::sleep(Duration::from_millis(5));
            continue;
        };
        batch.fill(0.0);
        let fault = mix.as_mut().and_then(|mix| {
            mix.seek(from);
            mix.read(&mut batch).err()
        });
        let mut shared = locked(&shared);
        if shared.next.is_none() {
            shared.transport.supply(from, &batch);
            if fault.is_some() {
                shared.fault = fault;
                mix = None;
            }
        }
    }
}

/// What the device pulls on.
struct Tap {
    shared: Weak<Mutex<Shared>>,
    sip: [f32; SIP],
    at: usize,
    /// When the sound given so far will have been played, at the earliest.
    played_by: Instant,
}

impl Tap {
    fn new(shared: Weak<Mutex<Shared>>) -> Self {
        Self { shared, sip: [0.0; SIP], at: SIP, played_by: Instant::now() }
    }

    /// A dummy device takes sound as fast as it is given, and the episode would be over in a moment.
    fn keep_pace(&mut self) {
        const LARGEST_BUFFER: Duration = Duration::from_millis(250);
        let now = Instant::now();
        // A real device's crystal may run a little fast.
        self.played_by = self.played_by.max(now) + Samples(SIP as u64 / 2).duration().mul_f64(0.995);
        thread::sleep(self.played_by.saturating_duration_since(now + LARGEST_BUFFER));
    }
}

impl Iterator for Tap {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.at == SIP {
            self.keep_pace();
            locked(&*self.shared.upgrade()?).transport.take(&mut self.sip, Instant::now());
            self.at = 0;
        }
        self.at += 1;
        Some(self.sip[self.at - 1])
    }
}

impl Source for Tap {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        STEREO
    }

    fn sample_rate(&self) -> SampleRate {
        RATE
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
