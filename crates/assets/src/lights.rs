//! The lights section of an area of Metroid Prime 1, 2 or 3.

use serde::{Deserialize, Serialize};

use crate::Format;
use crate::error::{Error, Result, each};
use crate::named::named;
use crate::values::{Flag, Float, Padding, Word};
use crate::wire::{Reader, Wire, write_size};

const MAGIC: [u8; 4] = 0xBABE_DEAD_u32.to_be_bytes();

named! {
    /// The game takes every number without a name for a custom light.
    Kind(u32) { 0 = "local_ambient", 1 = "directional", 2 = "custom", 3 = "spot" }
}
named! { Falloff(u32) { 0 = "constant", 1 = "linear", 2 = "quadratic" } }

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lights<L> {
    format: Format,
    layers: Vec<Vec<L>>,
    padding: Padding,
}

/// One game's form of a light.
pub(crate) trait Light: Wire {
    const FORMAT: Format;
    const LAYERS: usize;

    /// Fails if `derived` was edited, which would have no effect.
    fn check(&self) -> Result<()>;
}

impl<L: Light> Lights<L> {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        reader.magic(&MAGIC, "a lights section")?;
        let layers = reader.list("layers", L::LAYERS)?;
        Ok(Self { format: L::FORMAT, layers, padding: Padding::of_section(&reader) })
    }

    pub fn write(&self) -> Result<Vec<u8>> {
        if self.layers.len() != L::LAYERS {
            let problem = format!("the game reads {} layers, not {}; an empty one is []", L::LAYERS, self.layers.len());
            return Err(Error::mistake("layers", problem));
        }
        let mut out = MAGIC.to_vec();
        each("layers", &self.layers, |layer| {
            write_size(layer.len(), &mut out);
            each("", layer, |light| light.check().map(|()| light.write(&mut out)))
        })?;
        self.padding.write(&mut out)?;
        Ok(out)
    }
}

macro_rules! light {
    ($name:ident, $format:ident, layers: $layers:literal { $($field:ident: $type:ty,)* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            $($field: $type,)*
            derived: Option<Derived>,
        }

        impl Wire for $name {
            fn read(reader: &mut Reader) -> Result<Self> {
                let light = Self { $($field: reader.field(stringify!($field))?,)* derived: None };
                let Self { kind, color: [r, g, b, ..], direction, brightness, spot_cutoff, falloff, .. } = light;
                let derived = Derived::new(kind, [r, g, b], direction, brightness, spot_cutoff, falloff);
                Ok(Self { derived: Some(derived), ..light })
            }

            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }
        }

        impl Light for $name {
            const FORMAT: Format = Format::$format;
            const LAYERS: usize = $layers;

            fn check(&self) -> Result<()> {
                self.derived.as_ref().map_or(Ok(()), Derived::check)
            }
        }
    };
}

light!(Prime1, LightsPrime1, layers: 2 {
    kind: Kind,
    color: [Float; 3],
    position: [Float; 3],
    direction: [Float; 3],
    brightness: Float,
    spot_cutoff: Float,
    unknown_30: Float,
    unknown_34: Flag,
    unknown_35: Float,
    falloff: Falloff,
    unknown_3d: Float,
});

light!(Prime3, LightsPrime3, layers: 4 {
    kind: Kind,
    color: [Float; 4],
    position: [Float; 3],
    direction: [Float; 3],
    codirection: [Float; 3],
    brightness: Float,
    spot_cutoff: Float,
    unknown_40: Float,
    unknown_44: Flag,
    unknown_45: Float,
    falloff: Falloff,
    unknown_4d: Float,
    unknown_51: Float,
    unknown_55: Float,
    unknown_59: Float,
    unknown_5d: Float,
    unknown_61: u32,
});

/// What the game works out from a light.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Derived {
    #[serde(skip_serializing_if = "Option::is_none")]
    ambient_color: Option<[Float; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<[Float; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance_attenuation: Option<[Float; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle_attenuation: Option<[Float; 3]>,
    /// Of the values above. It tells values that were edited from values that an edit of the light has left behind.
    checksum: Word,
}

impl Derived {
    fn new(kind: Kind, rgb: [Float; 3], direction: [Float; 3], power: Float, cutoff: Float, falloff: Falloff) -> Self {
        // Processors differ in the NaN that they make, and some JSON tools drop the sign of a zero.
        let tidy = |value: f32| Float::new(if value.is_nan() { f32::NAN } else { value + 0.0 });
        let (mut derived, brightness) = (Self::default(), power.get());
        match kind.0 {
            0 => derived.ambient_color = Some(rgb.map(|part| tidy((part.get() * brightness).clamp(0.0, 1.0)))),
            1 => derived.position = Some(direction.map(|part| tidy(part.get() * -1_048_576.0))),
            _ => {
                let cosine = (f64::from(cutoff.get()) / 2.0).to_radians().cos();
                let cone = [0.0, -cosine / (1.0 - cosine), 1.0 / (1.0 - cosine)].map(|part| part as f32);
                derived.angle_attenuation = Some(if kind.0 == 3 { cone } else { [1.0, 0.0, 0.0] }.map(tidy));
                let distance = match falloff.0 {
                    0 => Some([2.0 / brightness, 0.0, 0.0]),
                    1 => Some([0.0, 250.0 / brightness, 0.0]),
                    2 => Some([0.0, 0.0, 25_000.0 / brightness]),
                    _ => None,
                };
                derived.distance_attenuation = distance.map(|parts| parts.map(tidy));
            }
        }
        Self { checksum: derived.sum(), ..derived }
    }

    fn sum(&self) -> Word {
        let mut bytes = Vec::new();
        for value in [self.ambient_color, self.position, self.distance_attenuation, self.angle_attenuation] {
            bytes.push(value.is_some().into());
            value.unwrap_or_default().write(&mut bytes);
        }
        Word(crc32fast::hash(&bytes))
    }

    fn check(&self) -> Result<()> {
        if self.sum() != self.checksum {
            let problem = "the game works these values out, so they cannot be set; edit the light's own fields, \
                           such as `brightness`, and delete `derived`";
            return Err(Error::mistake("derived", problem));
        }
        Ok(())
    }
}
