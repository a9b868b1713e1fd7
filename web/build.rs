//! Tells the linker how to lay out the WebAssembly server.

/// The readers recurse as deep as their limit on nesting, and jobs run inside one another.
const STACK_BYTES: u32 = 8 << 20;
/// The counts of allocated bytes are signed, and have 32 bits here.
const MOST_BYTES: u32 = 2 << 30;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
        println!("cargo::rustc-link-arg=--max-memory={MOST_BYTES}");
        // Otherwise every address and every call takes five bytes.
        println!("cargo::rustc-link-arg=--compress-relocations");
    }
}
