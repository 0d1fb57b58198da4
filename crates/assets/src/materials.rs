//! A material set of Metroid Prime 1 or 2, which is one section of a model or an area.

use serde::{Deserialize, Serialize};

use crate::Format;
use crate::error::{Error, Result, each};
use crate::gx::{AlphaInputs, BlendFactor, ChannelFlags, ColorInputs, Combiner, Texgen};
use crate::named::{bits, named};
use crate::values::{Float, Hex, Padding, Word, is_default};
use crate::wire::{Reader, Wire, record, set_size, write_each, write_size};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct MaterialSet {
    format: Format,
    textures: Vec<Word>,
    materials: Vec<Material>,
    padding: Padding,
}

impl MaterialSet {
    pub fn read(bytes: &[u8], format: Format) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let textures = reader.field("textures")?;
        let ends: Vec<u32> = reader.field("material_ends")?;
        let (table, start) = (reader.position() - 4 * ends.len(), reader.position());
        let materials = each("materials", ends.iter().enumerate(), |(index, &end)| {
            let Some(length) = start.saturating_add(end as usize).checked_sub(reader.position()) else {
                return Err(Error::damaged(table + 4 * index, "end", "it lies before the material's start"));
            };
            // In a file that is cut short, the field at the cut says more than the material's length does.
            let whole = reader.clone();
            let part = reader.part("", length);
            let material = Material::read(part.as_ref().unwrap_or(&whole).clone(), format)?;
            part.map(|_| material)
        })?;
        Ok(Self { format, textures, materials, padding: Padding::of_section(&reader) })
    }

    pub fn write(&self) -> Result<Vec<u8>> {
        let mut body = Vec::new();
        let ends = each("materials", &self.materials, |material| {
            material.write(self.format, &mut body).map(|()| body.len() as u32)
        })?;
        let mut out = Vec::new();
        self.textures.write(&mut out);
        ends.write(&mut out);
        out.extend(body);
        self.padding.write(&mut out)?;
        Ok(out)
    }
}

bits! {
    Flags {
        konst_colors: bool = 0x8,
        transparent: bool = 0x10,
        alpha_test: bool = 0x20,
        reflection: bool = 0x40,
        depth_write: bool = 0x80,
        surface_reflection: bool = 0x100,
        occluder: bool = 0x200,
        indirect_texture: bool = 0x400,
        lightmap: bool = 0x800,
        short_texture_coordinates: bool = 0x2000,
        texture_slots: u32 = 0xFFFF_0000,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Material {
    flags: Flags,
    texture_indices: Vec<u32>,
    vertex_attributes: Word,
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown_prime2: Option<[Word; 2]>,
    group: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    konst_colors: Option<Vec<Word>>,
    blend_destination: BlendFactor,
    blend_source: BlendFactor,
    #[serde(skip_serializing_if = "Option::is_none")]
    indirect_texture: Option<u32>,
    color_channels: Channels,
    tev_stages: Vec<TevStage>,
    /// One for each stage.
    tev_inputs: Vec<TevInput>,
    texgens: Vec<Texgen>,
    uv_animations: Vec<Animation>,
    /// How many animations lie in `trailing`: an unknown mode hides where it ends, and so where the next starts.
    #[serde(default, skip_serializing_if = "is_default")]
    unread_animations: u32,
    /// What the stored size of the animations has beyond the size of those that were read.
    #[serde(default, skip_serializing_if = "is_default")]
    animation_size_excess: i32,
    #[serde(default, skip_serializing_if = "Hex::is_empty")]
    trailing: Hex,
}

record! {
    struct TevStage {
        color_inputs: ColorInputs,
        alpha_inputs: AlphaInputs,
        color_combiner: Combiner,
        alpha_combiner: Combiner,
        #[serde(default, skip_serializing_if = "is_default")]
        padding: u8,
        konst_alpha: u8,
        konst_color: u8,
        raster_channel: u8,
    }
}

record! {
    struct TevInput {
        #[serde(default, skip_serializing_if = "is_default")]
        padding: u16,
        texture: u8,
        coordinates: u8,
    }
}

impl Material {
    fn read(mut reader: Reader, format: Format) -> Result<Self> {
        let flags: Flags = reader.field("flags")?;
        let mut material = Self {
            flags,
            texture_indices: reader.field("texture_indices")?,
            vertex_attributes: reader.field("vertex_attributes")?,
            unknown_prime2: (format == Format::MaterialsPrime2).then(|| reader.field("unknown_prime2")).transpose()?,
            group: reader.field("group")?,
            konst_colors: flags.konst_colors.then(|| reader.field("konst_colors")).transpose()?,
            blend_destination: reader.field("blend_destination")?,
            blend_source: reader.field("blend_source")?,
            indirect_texture: flags.indirect_texture.then(|| reader.field("indirect_texture")).transpose()?,
            color_channels: Channels::read(&mut reader).map_err(|error| error.under("color_channels"))?,
            tev_stages: reader.field("tev_stages")?,
            tev_inputs: Vec::new(),
            texgens: Vec::new(),
            uv_animations: Vec::new(),
            unread_animations: 0,
            animation_size_excess: 0,
            trailing: Hex::default(),
        };
        material.tev_inputs = reader.list("tev_inputs", material.tev_stages.len())?;
        material.texgens = reader.field("texgens")?;
        material.read_animations(&mut reader).map_err(|error| error.under("uv_animations"))?;
        material.trailing = Hex(reader.rest().into());
        Ok(material)
    }

    fn read_animations(&mut self, reader: &mut Reader) -> Result<()> {
        let (size, start) = (reader.field::<u32>("size")?, reader.position());
        self.unread_animations = reader.field("count")?;
        while self.unread_animations > 0 {
            let (mut ahead, index) = (reader.clone(), self.uv_animations.len());
            let mode: Mode = ahead.field(&format!("[{index}].mode"))?;
            let Some(count) = mode.parameters() else { break };
            let parameters = ahead.list(&format!("[{index}].parameters"), count)?;
            self.uv_animations.push(Animation { mode, parameters });
            self.unread_animations -= 1;
            *reader = ahead;
        }
        self.animation_size_excess = size.wrapping_sub((reader.position() - start) as u32).cast_signed();
        Ok(())
    }

    fn write(&self, format: Format, out: &mut Vec<u8>) -> Result<()> {
        self.flags.write(out);
        self.texture_indices.write(out);
        self.vertex_attributes.write(out);
        let is_prime2 = format == Format::MaterialsPrime2;
        write_if(is_prime2, "the format is materials-prime2", "unknown_prime2", &self.unknown_prime2, out)?;
        self.group.write(out);
        write_if(self.flags.konst_colors, "its flag is true", "konst_colors", &self.konst_colors, out)?;
        self.blend_destination.write(out);
        self.blend_source.write(out);
        write_if(self.flags.indirect_texture, "its flag is true", "indirect_texture", &self.indirect_texture, out)?;
        self.color_channels.write(out).map_err(|error| error.under("color_channels"))?;
        if self.tev_inputs.len() != self.tev_stages.len() {
            let problem = format!("expected one for each of the {} `tev_stages`", self.tev_stages.len());
            return Err(Error::mistake("tev_inputs", problem));
        }
        self.tev_stages.write(out);
        write_each(&self.tev_inputs, out);
        self.texgens.write(out);

        let size_at = out.len();
        write_size(0, out);
        (self.uv_animations.len() as u32).wrapping_add(self.unread_animations).write(out);
        each("uv_animations", &self.uv_animations, |animation| animation.write(out))?;
        let size = ((out.len() - size_at - 4) as u32).wrapping_add_signed(self.animation_size_excess);
        set_size(out, size_at, size as usize);
        out.extend(&self.trailing.0);
        Ok(())
    }
}

/// Writes a field that the game reads only under a condition.
fn write_if<T: Wire>(holds: bool, condition: &str, name: &str, value: &Option<T>, out: &mut Vec<u8>) -> Result<()> {
    if holds != value.is_some() {
        return Err(Error::mistake(name, format!("this must be there when {condition}, and only then")));
    }
    write_each(value.as_slice(), out);
    Ok(())
}

/// The game uses one word of flags whatever the count, and yet steps over one word for each channel.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Channels {
    count: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    flags: Option<ChannelFlags>,
    /// The words that the game steps over.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    skipped: Vec<Word>,
}

impl Channels {
    fn read(reader: &mut Reader) -> Result<Self> {
        let count: u32 = reader.field("count")?;
        let flags = (count > 0).then(|| reader.field("flags")).transpose()?;
        Ok(Self { count, flags, skipped: reader.list("skipped", count.saturating_sub(1) as usize)? })
    }

    fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        self.count.write(out);
        write_if(self.count > 0, "`count` is over 0", "flags", &self.flags, out)?;
        match self.count.saturating_sub(1) as usize {
            words if words == self.skipped.len() => write_each(&self.skipped, out),
            1 if self.skipped.is_empty() => Word(0).write(out),
            words => {
                return Err(Error::mistake("skipped", format!("expected {words} word(s), one fewer than `count`")));
            }
        }
        Ok(())
    }
}

named! {
    Mode(u32) {
        0 = "inverse_model_view", 1 = "inverse_model_view_translated", 2 = "scroll", 3 = "rotate",
        4 = "horizontal_filmstrip", 5 = "vertical_filmstrip", 6 = "model_matrix", 7 = "cylinder_environment",
    }
}

impl Mode {
    fn parameters(self) -> Option<usize> {
        [0, 0, 4, 2, 4, 4, 0, 2, 9].get(self.0 as usize).copied()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Animation {
    mode: Mode,
    parameters: Vec<Float>,
}

impl Animation {
    fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        if let Some(count) = self.mode.parameters().filter(|&count| count != self.parameters.len()) {
            return Err(Error::mistake("parameters", format!("this mode takes {count}")));
        }
        self.mode.write(out);
        write_each(&self.parameters, out);
        Ok(())
    }
}
