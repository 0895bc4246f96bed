//! Encoding and decoding bytes with locally decodable index codes.
