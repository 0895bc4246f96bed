/// Defines an index type that is zero-based inside and one-based in text and JSON.
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident, $noun:literal) => {
        $(#[$doc])*
        ///
        /// It is zero-based inside, and one-based when displayed or serialised.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// From a zero-based position. One beyond every limit stays out of range.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index.min(u32::MAX as usize - 1) as u32)
            }

            /// The zero-based position.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                (self.0 + 1).fmt(f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_u32(self.0 + 1)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match ldic_core::Whole::<i64>::deserialize(deserializer)?.0 {
                    number @ 1..=0xffff_ffff => Ok(Self((number - 1) as u32)),
                    number => Err(serde::de::Error::custom(format_args!(
                        "{0} {number} is out of range: {0}s are numbered from 1",
                        $noun
                    ))),
                }
            }
        }
    };
}

index_type!(
    /// The number of a message.
    Message,
    "message"
);
index_type!(
    /// The number of a receiver.
    Receiver,
    "receiver"
);
