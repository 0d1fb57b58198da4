//! The settings of the GameCube's graphics processor, as Metroid Prime's materials pack them.

use crate::named::{bits, named};

named! { ColorSource(u8) { 0 = "register", 1 = "vertex" } }
named! { Diffuse(u8) { 0 = "none", 1 = "signed", 2 = "clamp" } }
named! { Attenuation(u8) { 0 = "specular", 1 = "spot", 2 = "none" } }

bits! {
    /// The arguments of `GX_SetChanCtrl` for the first colour channel.
    ChannelFlags {
        lighting: bool = 0x1,
        ambient_source: ColorSource = 0x2,
        material_source: ColorSource = 0x4,
        /// The game fills this in as it runs.
        light_mask: u32 = 0x7F8,
        diffuse_function: Diffuse = 0x1800,
        attenuation_function: Attenuation = 0x6000,
    }
}

named! {
    BlendFactor(u16) {
        0 = "zero", 1 = "one", 2 = "color", 3 = "inverse_color", 4 = "source_alpha", 5 = "inverse_source_alpha",
        6 = "destination_alpha", 7 = "inverse_destination_alpha",
    }
}

named! {
    ColorInput(u8) {
        0 = "previous", 1 = "previous_alpha", 2 = "color0", 3 = "alpha0", 4 = "color1", 5 = "alpha1", 6 = "color2",
        7 = "alpha2", 8 = "texture", 9 = "texture_alpha", 10 = "raster", 11 = "raster_alpha", 12 = "one", 13 = "half",
        14 = "konst", 15 = "zero",
    }
}

named! {
    AlphaInput(u8) {
        0 = "previous", 1 = "alpha0", 2 = "alpha1", 3 = "alpha2", 4 = "texture", 5 = "raster", 6 = "konst", 7 = "zero",
    }
}

named! { Operation(u8) { 0 = "add", 1 = "subtract" } }
named! { Register(u8) { 0 = "previous", 1 = "register0", 2 = "register1", 3 = "register2" } }

bits! { ColorInputs { a: ColorInput = 0x1F, b: ColorInput = 0x3E0, c: ColorInput = 0x7C00, d: ColorInput = 0xF8000, } }
bits! { AlphaInputs { a: AlphaInput = 0x1F, b: AlphaInput = 0x3E0, c: AlphaInput = 0x7C00, d: AlphaInput = 0xF8000, } }

bits! {
    Combiner {
        operation: Operation = 0xF,
        bias: u32 = 0x30,
        scale: u32 = 0xC0,
        clamp: bool = 0x100,
        output: Register = 0x600,
    }
}

bits! {
    /// How one set of texture coordinates is made.
    Texgen {
        function: u32 = 0xF,
        source: u32 = 0x1F0,
        matrix: u32 = 0x3E00,
        normalize: bool = 0x4000,
        post_matrix: u32 = 0x1F8000,
    }
}
