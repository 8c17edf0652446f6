//! What a `Program` asks of a text, by its Rust types.

use stackwell_front::shape::{HostTypes, Shape, ShapeId};

use super::convert::Build;
use super::describe::Describer;
use super::layout::host_type;
use super::load::Request;
use super::{Inputs, Loader};
use crate::runtime::Type;
use crate::runtime::lend::stays_lent;

impl Loader {
    pub(super) fn typed_request<In: Inputs, Out: Build>(&self, text: &str) -> Request<'_> {
        let (entry, result, root) =
            (self.entry.as_deref(), Some(Out::KIND), Some(host_type::<In>()));
        let mut inputs: Vec<_> =
            In::FIELDS.iter().map(|&(name, (ty, _))| (name.into(), ty)).collect();
        let mut plain: Vec<_> =
            In::FIELDS.iter().map(|&(_, (ty, is))| is && is_plain(ty)).collect();
        let is_flat =
            plain.iter().all(|&it| it) && is_plain(Out::KIND) && self.function_schemas.is_empty();
        // Most such rules are one short expression, and describing `In` would slow their loading.
        if is_flat && !text.contains("fn") && !text.contains(In::NAME) {
            return Request {
                inputs,
                result,
                entry,
                root,
                plain: Some(plain),
                ..Request::default()
            };
        }
        let mut describer = Describer::default();
        let (whole, out) = (In::describe(&mut describer).0, Out::describe(&mut describer).0);
        let shapes = describer.shapes;
        let fields = match &shapes[whole] {
            Shape::Declared(it) if it.kind == Type::Struct => &it.cases[0].fields[..],
            _ => &[],
        };
        // The shapes have the last word, should an impl of `Inputs` not agree with itself.
        inputs.truncate(fields.len());
        plain.truncate(fields.len());
        let ids: Vec<ShapeId> = fields.iter().take(inputs.len()).map(|it| it.0).collect();
        for (((_, ty), is_plain), &id) in inputs.iter_mut().zip(&mut plain).zip(&ids) {
            let kind = shapes[id].kind().unwrap_or(Type::Function);
            (*is_plain, *ty) = (*is_plain && kind == *ty, kind);
        }
        let result =
            result.filter(|&kind| shapes[out].kind() == Some(kind)).or(Some(Type::Function));
        // The machines of tagged values start with a loan for every input that is not plain.
        let opened =
            inputs.iter().zip(&plain).map(|((_, ty), is)| !is && !stays_lent(*ty)).collect();
        let types = HostTypes {
            shapes,
            inputs: ids,
            opened,
            whole: Some(whole),
            result: Some(out),
            functions: Vec::new(),
        };
        let types = Some(self.with_functions(types));
        Request { inputs, result, types, entry, root, plain: Some(plain), ..Request::default() }
    }
}

fn is_plain(kind: Type) -> bool {
    !kind.is_handle() || kind == Type::Str
}
