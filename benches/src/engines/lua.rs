//! Lua through mlua: 5.4 or LuaJIT, whichever this binary links. Inputs are a function's arguments.

use mlua::{Function, Lua};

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
        Workload::Program(name, size) => {
            let chunk = function(lua, &dialect(workload::source(&format!("lua/{name}.lua"))));
            workload::program(size, move |size| call(&chunk, size))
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
    })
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
