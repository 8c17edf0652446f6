//! Lua through mlua: 5.4 or LuaJIT, whichever this binary links. Inputs are a function's arguments.

use mlua::{Function, IntoLua, Lua, Value};
use serde_json::Value as Json;

use crate::workload::{self, FORMULA, RULE, Run, Workload};

pub fn run(workload: Workload) -> Option<Run> {
    let lua = Lua::new();
    let rule = RULE.replace("||", "or").replace("&&", "and");
    let rule = format!("local origin, country, value, adults = ...; return {rule}");
    // A function is valid only while its Lua is, and the run needs both to the end.
    let function = |lua: Lua, text: &str| -> (Function, Lua) {
        (lua.load(text).into_function().unwrap(), lua)
    };
    Some(match workload {
        Workload::Program(_, size) => {
            let chunk = function(lua, &dialect(workload.source_in("lua")));
            workload::program(size, move |size| call(&chunk, size))
        }
        Workload::Data(_) => {
            let print = "local printed; local function print(line) printed = line end";
            let text = format!("{print} {} return printed", workload.source_in("lua"));
            let chunk = function(lua, &text);
            workload::printing(move || call(&chunk, ()))
        }
        Workload::Quote | Workload::Policy => {
            let tables = workload.documents().iter().map(|record| value(&lua, record)).collect();
            let rule = (lua.load(workload.source_in("lua")).eval().unwrap(), lua);
            match workload {
                Workload::Quote => {
                    workload.calls(tables, move |order: &mut Value| call(&rule, &*order))
                }
                _ => workload.calls(tables, move |pod| call::<bool>(&rule, &*pod).into()),
            }
        }
        Workload::Rule => {
            let chunk = function(lua, &rule);
            workload::rule(move |b| call(&chunk, (b.origin, b.country, b.value, b.adults)))
        }
        Workload::Formula => {
            let chunk = function(lua, &format!("local x, y, z = ...; return {FORMULA}"));
            workload::formula(move |point| call(&chunk, (point.x, point.y, point.z)))
        }
        Workload::Load => workload::load(move || lua.load(&rule).into_function().ok()),
        Workload::List(_) | Workload::Match(_) | Workload::Each => return None,
    })
}

fn value(lua: &Lua, json: &Json) -> Value {
    let converted = match json {
        Json::Null => Ok(Value::Nil),
        Json::Bool(flag) => flag.into_lua(lua),
        Json::Number(number) => number.as_i64().unwrap().into_lua(lua),
        Json::String(text) => text.as_str().into_lua(lua),
        Json::Array(items) => {
            lua.create_sequence_from(items.iter().map(|item| value(lua, item))).map(Value::Table)
        }
        Json::Object(fields) => {
            let fields = fields.iter().map(|(name, field)| (name.as_str(), value(lua, field)));
            lua.create_table_from(fields).map(Value::Table)
        }
    };
    converted.unwrap()
}

fn call<R: mlua::FromLuaMulti>(
    (chunk, _): &(Function, Lua),
    arguments: impl mlua::IntoLuaMulti,
) -> R {
    chunk.call(arguments).unwrap()
}

/// LuaJIT has no `//`.
fn dialect(text: String) -> String {
    if cfg!(feature = "luajit") {
        text.replace("n // 2", "n / 2").replace("a // b", "math.floor(a / b)")
    } else {
        text
    }
}
