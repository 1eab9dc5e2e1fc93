//! Write a protocol idea for dymokit in a folder of your own. `docs/extensions.md` is the guide.
//!
//! Implement [`Extension`] inside the macro [`extension!`]. Every node gets its own value of your type, and dymokit
//! calls its hooks. `declared.rs` lists them, and what they can ask of their [`Node`]. Nothing there makes a routing
//! loop, but for [`Node::misbehave`].

#[doc(hidden)]
pub mod call;
#[doc(hidden)]
pub mod declared;
#[doc(hidden)]
pub mod export;
mod macros;
mod node;
#[doc(hidden)]
pub mod raw;
#[doc(hidden)]
pub mod request;
#[allow(missing_docs, non_camel_case_types, non_upper_case_globals)]
#[allow(clippy::undocumented_unsafe_blocks)]
#[rustfmt::skip]
pub mod sys;
mod values;

pub use declared::{Extension, Needs};
pub use node::{Misbehaviour, Node, Setup};
pub use values::*;

/// A hook or a request as it was declared.
#[doc(hidden)]
pub struct Signature {
    pub number: u32,
    pub name: &'static str,
    /// The type that a request is a method of. For a hook, `node` if it has one.
    pub owner: &'static str,
    /// Each argument's name and type.
    pub arguments: &'static [(&'static str, &'static str)],
    /// Its type, or an empty text.
    pub answer: &'static str,
    pub needs: Needs,
    pub doc: &'static [&'static str],
}

/// Makes a type the extension of this library. dymokit calls only the hooks that are written inside.
///
/// `new` makes the extension for one node. It declares the parameters, statistics and wants, the same for every node.
///
/// ```ignore
/// extension! {
///     name = "mine";
///     impl Extension for Mine {
///         fn new(_: &mut Setup) -> Self { Mine }
///     }
/// }
/// ```
#[macro_export]
macro_rules! extension {
    (
        name = $name:literal;
        impl Extension for $type:ty {
            $($(#[$attribute:meta])* fn $hook:ident $arguments:tt $(-> $answer:ty)? $body:block)*
        }
    ) => {
        impl $crate::export::New for $type {
            $($crate::extension! { @if_new $hook { $(#[$attribute])* fn $hook $arguments $(-> $answer)? $body } {} })*
        }

        impl $crate::Extension<$crate::Node<'_>> for $type {
            $($crate::extension! { @if_new $hook {} { $(#[$attribute])* fn $hook $arguments $(-> $answer)? $body } })*
        }

        /// What dymokit looks for in the library.
        #[unsafe(no_mangle)]
        pub extern "C" fn dymokit_extension() -> *const $crate::sys::DymokitExtension {
            const HOOKS: u32 = 0 $(| $crate::extension! { @if_new $hook { 0 } { 1 << $crate::declared::hook::$hook } })*;
            static TABLE: $crate::export::Table = $crate::export::Table::of::<$type>(concat!($name, "\0"), HOOKS);
            &TABLE.0
        }
    };
    (@if_new new { $($then:tt)* } $otherwise:tt) => { $($then)* };
    (@if_new $hook:ident $then:tt { $($otherwise:tt)* }) => { $($otherwise)* };
}
