//! DSP-ADPCM, the GameCube's sound compression.
//!
//! A frame of 8 bytes holds 14 samples. Its first byte picks one of the sound's eight predictors and a scale; each
//! sample is then the prediction from the two before it, plus a 4-bit step times the scale.

pub(crate) const FRAME_BYTES: usize = 8;
pub(crate) const FRAME_SAMPLES: usize = 14;
const MAX_SCALE: u8 = 12;
/// Coefficients have this many bits behind the point.
const POINT: u32 = 11;
/// How many frames the predictors are fitted to. More take longer and gain nothing.
const TRAINING_FRAMES: usize = 4096;
const TRAINING_ROUNDS: usize = 6;

/// The weights of the last sample and of the one before it.
pub(crate) type Predictor = [i16; 2];
pub(crate) type Predictors = [Predictor; 8];

/// How many bytes hold this many samples. The last frame may be short.
pub(crate) fn size(samples: usize) -> usize {
    samples / FRAME_SAMPLES * FRAME_BYTES
        + if samples.is_multiple_of(FRAME_SAMPLES) { 0 } else { (samples % FRAME_SAMPLES + 3) / 2 }
}

/// The last two samples, the latest first.
#[derive(Clone, Copy, Default)]
struct History([i16; 2]);

impl History {
    /// With [`POINT`] bits behind the point.
    fn predict(self, [a, b]: Predictor) -> i64 {
        i64::from(a) * i64::from(self.0[0]) + i64::from(b) * i64::from(self.0[1])
    }

    fn advance(&mut self, prediction: i64, step: i64, scale: u8) -> i16 {
        let sample = (prediction + (step << scale << POINT) + (1 << (POINT - 1))) >> POINT;
        self.0 = [sample.clamp(i16::MIN.into(), i16::MAX.into()) as i16, self.0[0]];
        self.0[0]
    }
}

pub(crate) fn decode(data: &[u8], predictors: &Predictors, samples: usize) -> Vec<i16> {
    let (mut history, mut out) = (History::default(), Vec::new());
    for frame in data.chunks(FRAME_BYTES) {
        let (predictor, scale) = (predictors[usize::from(frame[0] >> 4 & 7)], frame[0] & 0xF);
        for step in frame[1..].iter().flat_map(|byte| [byte.cast_signed() >> 4, (byte << 4).cast_signed() >> 4]) {
            out.push(history.advance(history.predict(predictor), step.into(), scale));
        }
    }
    out.truncate(samples);
    out
}

/// Fits predictors to the sound, and then tries them all on each frame, judging by what the decoder will put out.
pub(crate) fn encode(samples: &[i16]) -> (Predictors, Vec<u8>) {
    let predictors = train(samples);
    let (mut history, mut out) = (History::default(), Vec::new());
    for frame in samples.chunks(FRAME_SAMPLES) {
        let mut best = Trial { error: i64::MAX, bytes: [0; FRAME_BYTES], history };
        for (index, &predictor) in predictors.iter().enumerate() {
            let fitting = fitting_scale(frame, history, predictor);
            // A smaller scale clips the largest step and often gains on all the others.
            for scale in fitting.saturating_sub(1)..=MAX_SCALE.min(fitting + 1) {
                if let Some(trial) = Trial::run(frame, history, predictor, scale, best.error) {
                    best = trial;
                    best.bytes[0] = (index as u8) << 4 | scale;
                }
            }
        }
        out.extend(best.bytes);
        history = best.history;
    }
    (predictors, out)
}

/// The smallest scale whose steps span what the predictor misses.
fn fitting_scale(frame: &[i16], mut history: History, predictor: Predictor) -> u8 {
    let mut miss = 0;
    for &sample in frame {
        miss = miss.max((i64::from(sample) - (history.predict(predictor) >> POINT)).abs());
        history.0 = [sample, history.0[0]];
    }
    (0..MAX_SCALE).find(|scale| miss <= 7 << scale).unwrap_or(MAX_SCALE)
}

struct Trial {
    error: i64,
    bytes: [u8; FRAME_BYTES],
    history: History,
}

impl Trial {
    /// Encodes a frame in one way, unless its squared error reaches `limit`.
    fn run(frame: &[i16], history: History, predictor: Predictor, scale: u8, limit: i64) -> Option<Self> {
        let mut trial = Self { error: 0, bytes: [0; FRAME_BYTES], history };
        let shift = POINT + u32::from(scale);
        for (index, &sample) in frame.iter().enumerate() {
            let prediction = trial.history.predict(predictor);
            let step = (((i64::from(sample) << POINT) - prediction + (1 << (shift - 1))) >> shift).clamp(-8, 7);
            let miss = i64::from(trial.history.advance(prediction, step, scale)) - i64::from(sample);
            trial.error += miss * miss;
            if trial.error >= limit {
                return None;
            }
            trial.bytes[1 + index / 2] |= (step as u8 & 0xF) << if index % 2 == 0 { 4 } else { 0 };
        }
        Some(trial)
    }
}

/// Sums of products of a sample (0), the last (1) and the one before (2), from which any predictor's error follows.
#[derive(Clone, Copy, Default)]
struct Moments([f64; 6]);

impl Moments {
    fn of(samples: &[i16]) -> Self {
        let products = samples.windows(3).map(|run| {
            let [x2, x1, x0] = [run[0], run[1], run[2]].map(f64::from);
            Self([x0 * x0, x0 * x1, x0 * x2, x1 * x1, x1 * x2, x2 * x2])
        });
        products.fold(Self::default(), Self::plus)
    }

    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }

    fn error(&self, [a, b]: [f64; 2]) -> f64 {
        let [m00, m01, m02, m11, m12, m22] = self.0;
        m00 - 2.0 * (a * m01 + b * m02) + a * a * m11 + 2.0 * a * b * m12 + b * b * m22
    }

    /// The predictor with the least error, among those under which an error does not grow.
    fn best(&self) -> [f64; 2] {
        let [_, m01, m02, m11, m12, m22] = self.0;
        // A trace of noise makes silence and constant sounds solvable.
        let (m11, m22) = (m11 * (1.0 + 1e-9) + 1e-3, m22 * (1.0 + 1e-9) + 1e-3);
        let b = ((m02 * m11 - m01 * m12) / (m11 * m22 - m12 * m12)).clamp(-0.999, 0.999);
        [((m01 - b * m12) / m11).clamp(b - 1.0, 1.0 - b), b]
    }
}

/// Adds predictors one at a time, each for the frame that those so far serve worst, and settles them all in between
/// by Lloyd's algorithm. Only basic arithmetic is used, so every platform finds the same.
fn train(samples: &[i16]) -> Predictors {
    let stride = FRAME_SAMPLES * samples.len().div_ceil(FRAME_SAMPLES * TRAINING_FRAMES).max(1);
    let frame = |start: usize| Moments::of(&samples[start.saturating_sub(2)..samples.len().min(start + FRAME_SAMPLES)]);
    let frames: Vec<_> = (0..samples.len()).step_by(stride).map(frame).collect();
    let nearest = |book: &[[f64; 2]], frame: &Moments| {
        let errors = book.iter().map(|&predictor| frame.error(predictor)).enumerate();
        errors.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    // No prediction at all stays in the book: it is what a sudden jump needs, and training may not have met one.
    let mut book = vec![[0.0; 2]];
    while book.len() < 8 {
        let gains = frames.iter().map(|frame| (nearest(&book, frame).1 - frame.error(frame.best()), frame.best()));
        book.push(gains.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1);
        for _ in 0..TRAINING_ROUNDS {
            let mut sums = vec![Moments::default(); book.len()];
            for frame in &frames {
                let sum = &mut sums[nearest(&book, frame).0];
                *sum = sum.plus(*frame);
            }
            book.iter_mut().zip(sums).skip(1).for_each(|(predictor, sum)| *predictor = sum.best());
        }
    }
    std::array::from_fn(|index| book[index].map(|weight| (weight * f64::from(1 << POINT)).round() as i16))
}

/// The ratio of signal to noise in decibels, unless there is no noise.
pub(crate) fn quality(wanted: &[i16], got: &[i16]) -> Option<f64> {
    let signal: f64 = wanted.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    let noise: f64 = wanted.iter().zip(got).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
    (noise > 0.0).then(|| 10.0 * (signal / noise).log10())
}
