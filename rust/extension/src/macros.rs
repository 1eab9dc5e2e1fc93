//! What `declared.rs` expands to: the Rust interface, both ends of the C table, and a description for other languages.

macro_rules! needs {
    ($($(#[doc = $doc:literal])* $bit:literal $name:ident $($word:literal)?;)*) => {
        /// What extensions ask of the router, and the router of its simulator. Each need costs some work.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct Needs(pub u32);

        impl Needs {
            /// No need at all.
            pub const NONE: Self = Self(0);
            $($(#[doc = $doc])* pub const $name: Self = Self(1 << $bit);)*

            /// Each need with its name, its word for `want` or an empty text, and its description.
            pub const ALL: &[(Self, &str, &str, &str)] =
                &[$((Self::$name, stringify!($name), concat!($($word)?), concat!($($doc),*))),*];

            /// Whether it has any of these.
            #[inline]
            pub fn has(self, any: Self) -> bool {
                self.0 & any.0 != 0
            }
        }

        impl std::ops::BitOr for Needs {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }
    };
}

macro_rules! hooks {
    ($(
        $(#[doc = $doc:literal])*
        $number:literal $([$need:ident])? fn $name:ident($($node:ident)?; $($argument:ident: $type:ty),*)
            $(-> $answer:ty)? { $($default:expr)? }
    )*) => {
        /// One node's part of a protocol idea. Write the hooks that you need; each has a default that changes nothing.
        ///
        /// `N` is the node that the hooks run on: [`Node`], or the core's own for a built-in extension.
        #[allow(unused_variables)]
        pub trait Extension<N> {
            $(
                $(#[doc = $doc])*
                fn $name(&mut self, $($node: &mut N,)? $($argument: $type),*) $(-> $answer)? { $($default)? }
            )*
        }

        /// Each hook's number, under its name.
        #[allow(non_upper_case_globals)]
        pub mod hook {
            $($(#[doc = $doc])* pub const $name: u32 = $number;)*
        }

        /// The hooks, in the order of their numbers.
        pub const HOOKS: &[$crate::Signature] = &[$($crate::Signature {
            number: $number,
            name: stringify!($name),
            owner: concat!($(stringify!($node))?),
            arguments: &[$((stringify!($argument), stringify!($type))),*],
            answer: concat!($(stringify!($answer))?),
            needs: Needs(0 $(| Needs::$need.0)?),
            doc: &[$($doc),*],
        }),*];

        /// Calls the hook that a call names. Gives the call's `choice` and `value`.
        pub(crate) fn dispatch<'a>(
            extension: &mut impl Extension<Node<'a>>,
            shown: &'a $crate::call::Shown<'a>,
        ) -> Option<(u32, f64)> {
            use $crate::call::{Argument, Outcome};
            match shown.call.hook {
                $($number => {
                    $(let $node = &mut Node(shown.call);)?
                    Some(extension.$name($($node,)? $(<$type as Argument>::take(shown)?),*).give(shown.call))
                })*
                _ => None,
            }
        }

        impl<N, C: $crate::call::Caller<N>> Extension<N> for $crate::call::Called<C> {
            $(fn $name(&mut self, $($node: &mut N,)? $($argument: $type),*) $(-> $answer)? {
                let show = |_call: &mut $crate::call::Call| { $($crate::call::Argument::put($argument, _call);)* };
                self.0.call($number, None$(.or(Some($node)))?, show).unwrap_or(($($default)?))
            })*
        }
    };
}

macro_rules! requests {
    ($($owner:ident {$(
        $(#[doc = $doc:literal])*
        $number:literal $([$need:ident])? fn $name:ident($($argument:ident: $type:ty),*) $(-> $reply:ty)?;
    )*})*) => {
        $(impl $owner<'_> {$(
            $(#[doc = $doc])*
            #[track_caller]
            pub fn $name(&self, $($argument: $type),*) $(-> $reply)? {
                let _form = &mut $crate::request::Form::new($number);
                $($crate::request::Question::put($argument, _form);)*
                _form.send(self.0)
            }
        )*})*

        /// Every request.
        pub const REQUESTS: &[$crate::Signature] = &[$($($crate::Signature {
            number: $number,
            name: stringify!($name),
            owner: stringify!($owner),
            arguments: &[$((stringify!($argument), stringify!($type))),*],
            answer: concat!($(stringify!($reply))?),
            needs: Needs(0 $(| Needs::$need.0)?),
            doc: &[$($doc),*],
        }),*),*];

        /// What answers the requests. An error says why one is refused.
        #[allow(unused_variables, unused_parens)]
        pub trait Requests {
            /// Why it refuses the requests that it does not implement.
            fn refusal(&self) -> String;

            /// What the extension has asked for.
            fn wanted(&self) -> Needs {
                Needs(u32::MAX)
            }

            $($(
                $(#[doc = $doc])*
                fn $name(&mut self, $($argument: $type),*) -> Result<($($reply)?), String> {
                    Err(self.refusal())
                }
            )*)*
        }

        /// Has `server` answer a request in place. The reply points into `kept`.
        ///
        /// # Safety
        /// The request's `bytes` must be valid.
        pub unsafe fn serve(
            server: &mut dyn Requests,
            request: &mut $crate::sys::DymokitRequest,
            kept: &mut $crate::request::Kept,
        ) -> Result<(), String> {
            use $crate::request::{Asked, Question, Reply, require};
            // SAFETY: the caller's promise.
            let asked = unsafe { Asked::new(request) };
            match request.what {
                $($($number => {
                    $(require(server.wanted(), Needs::$need)?;)?
                    server.$name($(<$type as Question>::take(&asked)?),*).map(|reply| reply.give(request, kept))
                })*)*
                other => Err(format!("this dymokit knows no request {other}: it needs a newer one")),
            }
        }
    };
}

pub(crate) use {hooks, needs, requests};
