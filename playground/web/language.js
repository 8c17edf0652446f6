// Highlighting. It also serves for JSON, whose tokens are among the language's.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const KEYWORD = /^(as|break|const|continue|else|enum|fn|for|if|impl|in|let|loop|match|mut|pub|ref|return|self|struct|type|use|while)$/;
const EFFECT = /^(block|catch|choose|fail|get|print|put|set|throw|unblock)$/;
const TYPE = /^([A-Z]\w*|bool|char|f64|i64|str|usize)$/;

function token(stream, state) {
  if (state.comments > 0 || stream.match("/*", false)) return comment(stream, state);
  if (state.closer) return string(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^#\[[^\]]*\]/)) return "meta";
  const opener = stream.match(/^(?:r(#*))?"/);
  if (opener) {
    Object.assign(state, { closer: `"${opener[1] ?? ""}`, isRaw: opener[1] !== undefined });
    return string(stream, state);
  }
  if (stream.match(/^'(\\[^']+|\\'|[^'])'/u)) return "string";
  if (stream.match(/^\d\w*(\.\d\w*)?/)) return "number";
  const isMember = /(^|[^.])\.$/.test(stream.string.slice(Math.max(0, stream.pos - 2), stream.pos));
  const word = stream.match(/^[\p{L}_][\p{L}\d_]*/u)?.[0];
  if (!word) stream.next();
  if (!word || isMember) return null;
  if (KEYWORD.test(word)) return "keyword";
  if (/^(true|false|null)$/.test(word)) return "number";
  if (stream.match(/^!(?!=)/) || (EFFECT.test(word) && stream.peek() === "(")) return "macroName";
  return TYPE.test(word) ? "typeName" : null;
}

function comment(stream, state) {
  do {
    if (stream.match("/*")) state.comments += 1;
    else if (stream.match("*/")) state.comments -= 1;
    else stream.next();
  } while (state.comments > 0 && !stream.eol());
  return "comment";
}

function string(stream, state) {
  while (state.closer && !stream.eol()) {
    if (stream.match(state.closer)) state.closer = "";
    else if (stream.next() === "\\" && !state.isRaw) stream.next();
  }
  return "string";
}

const styled = ["comment", "keyword", "macroName", "meta", "number", "string", "typeName"];

export const language = [
  StreamLanguage.define({
    token,
    startState: () => ({ comments: 0, closer: "", isRaw: false }),
    languageData: { commentTokens: { line: "//" } },
  }),
  syntaxHighlighting(HighlightStyle.define(styled.map((name) => ({ tag: tags[name], class: `token-${name}` })))),
];
