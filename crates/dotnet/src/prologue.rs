//! Putting code in front of the entry point's own. For each mod it does this, so that the game needs no reference to
//! the mod, and the mod's own libraries are found beside it:
//!
//! ```csharp
//! Assembly.LoadFrom(Path.Combine(AppDomain.CurrentDomain.BaseDirectory, path))
//!     .GetType(class, true).GetMethod(method, new Type[0]).Invoke(null, null);
//! ```

use std::path::Path;

use dotscope::assembly::InstructionAssembler;
use dotscope::metadata::cor20header::Cor20Flags;
use dotscope::metadata::method::{ExceptionHandlerFlags, MethodBody};
use dotscope::metadata::signatures::{SignatureMethod, SignatureParameter, SignatureSzArray, TypeSignature};
use dotscope::metadata::tables::{
    AssemblyRefRaw, CodedIndex, CodedIndexType, MemberRefBuilder, MethodDefRaw, TableDataOwned, TableId,
    TypeRefBuilder, TypeRefRaw,
};
use dotscope::metadata::token::Token;
use dotscope::prelude::CilAssembly;

use crate::assembly::{self, name, rows};
use crate::record::Record;
use crate::{DotnetError, Result, identity};

const LARGEST_ALIGNMENT: u32 = 1 << 16;
/// The most values that the prologue has on the stack.
const STACK: usize = 3;

/// The game with the prologue for these mods.
pub fn add(path: &Path, original: &[u8], record: &Record) -> Result<Vec<u8>> {
    let refusal = |cause: &str| DotnetError::Unsupported { path: path.into(), cause: cause.into() };
    let view = assembly::parse(path, original.to_vec())?;
    let header = view.cor20header();
    if !header.flags.contains(Cor20Flags::IL_ONLY) || header.flags.contains(Cor20Flags::NATIVE_ENTRY_POINT) {
        return Err(refusal("it holds native code, which would be lost"));
    }
    // dotscope's writer takes this for granted.
    let alignments = [view.file().file_alignment(), view.file().section_alignment()];
    if !alignments.into_iter().all(|unit| unit.is_ok_and(|unit| unit.is_power_of_two() && unit <= LARGEST_ALIGNMENT)) {
        return Err(refusal("the alignment in its header is damaged"));
    }
    let methods = rows!(view, MethodDefRaw).map_err(assembly::unreadable(path))?;
    let entry = methods.into_iter().find(|method| method.token.value() == header.entry_point_token);
    let entry = entry.ok_or_else(|| refusal("it is a library, without an entry point"))?;

    let types = rows!(view, TypeRefRaw).map_err(assembly::unreadable(path))?;
    let object =
        types.iter().find(|row| (name(&view, row.type_namespace), name(&view, row.type_name)) == ("System", "Object"));
    let core_library = object.ok_or_else(|| refusal("it does not refer to System.Object"))?.resolution_scope.clone();
    let libraries = rows!(view, AssemblyRefRaw).map_err(assembly::unreadable(path))?;
    let is_old_core = |row: &AssemblyRefRaw| name(&view, row.name) == "System.Runtime" && row.major_version < 5;
    if libraries.iter().any(|row| row.token == core_library.token && is_old_core(row)) {
        return Err(refusal("it is for .NET Core 3.1 or earlier, whose classes lie in other libraries"));
    }

    let editor = Editor { assembly: CilAssembly::new(view), core_library };
    let modded = editor.rewrite(entry, record).map_err(|error| refusal(&assembly::explain(&error)))?;
    // Without its record, the changed game would later be taken for an original.
    match assembly::parse(path, modded.clone()).ok().and_then(|view| Record::find(&view)) {
        Some(_) => Ok(modded),
        None => Err(refusal("it cannot be read back once it is rewritten")),
    }
}

struct Editor {
    assembly: CilAssembly,
    /// Where the game gets `System.Object`: mscorlib, or System.Runtime in later versions of .NET.
    core_library: CodedIndex,
}

impl Editor {
    fn rewrite(mut self, entry: MethodDefRaw, record: &Record) -> dotscope::Result<Vec<u8>> {
        let mut code = self.prologue(record)?;
        let shift = code.len() as u32;

        let file = self.assembly.file();
        let start = file.rva_to_offset(entry.rva as usize)?;
        let mut body = MethodBody::from(file.data().get(start..).unwrap_or_default())?;
        code.extend(file.data_slice(start + body.size_header, body.size_code)?);
        // Branches are relative and need no change, but handlers count from the method's start.
        for handler in &mut body.exception_handlers {
            handler.try_offset += shift;
            handler.handler_offset += shift;
            if handler.flags.contains(ExceptionHandlerFlags::FILTER) {
                handler.filter_offset += shift;
            }
        }
        body.max_stack = body.max_stack.max(STACK);
        let mut bytes = Vec::new();
        body.write_to(&mut bytes, &code)?;

        let rva = self.assembly.store_method_body(bytes);
        let row = TableDataOwned::MethodDef(MethodDefRaw { rva, ..entry });
        self.assembly.table_row_update(TableId::MethodDef, entry.rid, row)?;
        identity::renew_version_id(&mut self.assembly, record)?;
        identity::write_with_blank_signature(self.assembly)
    }

    fn prologue(&mut self, record: &Record) -> dotscope::Result<Vec<u8>> {
        use Receiver::{Instance, Static};
        use TypeSignature::{Boolean, Class, Object, String as Text};
        let array =
            |item| TypeSignature::SzArray(SignatureSzArray { modifiers: Default::default(), base: Box::new(item) });

        let domain = self.class("System", "AppDomain")?;
        let path = self.class("System.IO", "Path")?;
        let assembly = self.class("System.Reflection", "Assembly")?;
        let class = self.class("System", "Type")?;
        let method_info = self.class("System.Reflection", "MethodInfo")?;
        let method_base = self.class("System.Reflection", "MethodBase")?;

        let current_domain = self.method(Static, domain, "get_CurrentDomain", [], Class(domain))?;
        let base_directory = self.method(Instance, domain, "get_BaseDirectory", [], Text)?;
        let combine = self.method(Static, path, "Combine", [Text, Text], Text)?;
        let load_from = self.method(Static, assembly, "LoadFrom", [Text], Class(assembly))?;
        let get_type = self.method(Instance, assembly, "GetType", [Text, Boolean], Class(class))?;
        let get_method = self.method(Instance, class, "GetMethod", [Text, array(Class(class))], Class(method_info))?;
        let invoke = self.method(Instance, method_base, "Invoke", [Object, array(Object)], Object)?;

        let mut code = InstructionAssembler::new();
        code.ldstr(self.text(&record.text())?)?.pop()?;
        for entry in &record.mods {
            code.call(current_domain)?.callvirt(base_directory)?.ldstr(self.text(&entry.path)?)?.call(combine)?;
            code.call(load_from)?.ldstr(self.text(&entry.class)?)?.ldc_i4_1()?.callvirt(get_type)?;
            code.ldstr(self.text(&entry.method)?)?.ldc_i4_0()?.newarr(class)?.callvirt(get_method)?;
            code.ldnull()?.ldnull()?.callvirt(invoke)?.pop()?;
        }
        Ok(code.finish()?.0)
    }

    fn text(&mut self, text: &str) -> dotscope::Result<Token> {
        const USER_STRING: u32 = 0x70 << 24;
        Ok(Token::new(USER_STRING | self.assembly.userstring_add(text)?.placeholder()))
    }

    /// Refers to a class of the core library. Two rows for one class would not be valid.
    fn class(&mut self, namespace: &str, class: &str) -> dotscope::Result<Token> {
        let view = self.assembly.view();
        let is_it = |row: &TypeRefRaw| {
            row.resolution_scope.token == self.core_library.token
                && (name(view, row.type_namespace), name(view, row.type_name)) == (namespace, class)
        };
        if let Some(row) = rows!(view, TypeRefRaw)?.into_iter().find(is_it) {
            return Ok(row.token);
        }
        let token = self.next_token(TableId::TypeRef)?;
        let row = TypeRefBuilder::new().name(class).namespace(namespace).resolution_scope(self.core_library.clone());
        row.build(&mut self.assembly).map(|_| token)
    }

    fn method<const N: usize>(
        &mut self,
        receiver: Receiver,
        class: Token,
        name: &str,
        parameters: [TypeSignature; N],
        result: TypeSignature,
    ) -> dotscope::Result<Token> {
        let plain = |base| SignatureParameter { base, ..Default::default() };
        let signature = dotscope::metadata::signatures::encode_method_signature(&SignatureMethod {
            has_this: receiver == Receiver::Instance,
            default: true,
            param_count: N as u32,
            return_type: plain(result),
            params: parameters.map(plain).into(),
            ..Default::default()
        })?;
        let token = self.next_token(TableId::MemberRef)?;
        let parent = CodedIndex::new(TableId::TypeRef, class.row(), CodedIndexType::MemberRefParent);
        MemberRefBuilder::new().class(parent).name(name).signature(&signature).build(&mut self.assembly).map(|_| token)
    }

    fn next_token(&self, table: TableId) -> dotscope::Result<Token> {
        Ok(Token::from_parts(table, self.assembly.next_rid(table)?))
    }
}

#[derive(PartialEq)]
enum Receiver {
    Static,
    Instance,
}
