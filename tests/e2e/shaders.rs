//! Every shader in `shaders/`, translated for the systems that cannot be run here. No system's own compiler is run.

use std::fs;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Expression, Module, TypeInner};

use crate::support::*;

struct Shader {
    name: String,
    module: Module,
    info: ModuleInfo,
}

impl Shader {
    fn parse(name: &str, source: &str) -> Self {
        let module = naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{name}: {error}"));
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
        Self { name: name.to_owned(), info: info.unwrap_or_else(|error| panic!("{name}: {error:?}")), module }
    }

    /// How many indexes are computed at run time, other than those into a storage buffer.
    /// FXC refuses to assign through most of those, and is known to miscompile some reads.
    fn computed_indexes(&self) -> usize {
        let Self { module, info, .. } = self;
        let helpers = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
        let entry_points = module.entry_points.iter().enumerate();
        let entry_points = entry_points.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
        let mut count = 0;
        for (function, info) in helpers.chain(entry_points) {
            for (_, expression) in function.expressions.iter() {
                let Expression::Access { base, .. } = *expression else { continue };
                let indexed = info[base].ty.inner_with(&module.types);
                if !matches!(indexed, TypeInner::Pointer { space: AddressSpace::Storage { .. }, .. }) {
                    count += 1;
                }
            }
        }
        count
    }
}

/// As the program compiles them: each fragment shader follows the shared vertex shader.
fn all_shaders() -> Vec<Shader> {
    let cover = fs::read_to_string(in_repository("shaders/cover.wgsl")).unwrap();
    let mut shaders = Vec::new();
    for path in files_under(in_repository("shaders").as_ref()) {
        let source = fs::read_to_string(&path).unwrap();
        let source = if source.contains("@fragment") { format!("{cover}{source}") } else { source };
        shaders.push(Shader::parse(&path.display().to_string(), &source));
    }
    assert!(shaders.len() >= 5);
    shaders
}

#[test]
fn every_shader_translates_to_hlsl_msl_and_spir_v() {
    for Shader { name, module, info } in all_shaders() {
        // The last shader model that FXC compiles.
        let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
        let mut text = String::new();
        let for_hlsl = hlsl::Writer::new(&mut text, &options, &Default::default()).write(&module, &info, None);
        let for_hlsl = for_hlsl.unwrap_or_else(|error| panic!("{name} to HLSL: {error}")).entry_point_names;
        assert!(!for_hlsl.is_empty() && for_hlsl.iter().all(Result::is_ok), "{name}: {for_hlsl:?}");

        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let for_msl = msl::write_string(&module, &info, &options, &Default::default());
        let for_msl = for_msl.unwrap_or_else(|error| panic!("{name} to MSL: {error}")).1.entry_point_names;
        assert!(!for_msl.is_empty() && for_msl.iter().all(Result::is_ok), "{name}: {for_msl:?}");

        let words = spv::write_vec(&module, &info, &Default::default(), None);
        let words = words.unwrap_or_else(|error| panic!("{name} to SPIR-V: {error}"));
        assert_eq!(words[0], 0x0723_0203, "{name} lacks SPIR-V's magic number");
    }
}

#[test]
fn no_shader_computes_an_index_into_a_vector_or_an_array_of_its_own() {
    let refused = "fn ramp() -> vec4f { var v = vec4f(); for (var x = 0; x < 4; x++) { v[x] = f32(x); } return v; }";
    assert_eq!(Shader::parse("a loop over a vector", refused).computed_indexes(), 1);
    for shader in all_shaders() {
        assert_eq!(shader.computed_indexes(), 0, "{}", shader.name);
    }
}
