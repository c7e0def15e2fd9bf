//! Looks into the packets of H.264 and HEVC, as MP4 and Matroska store them.

#[derive(Clone, Copy)]
pub(super) struct Framing {
    /// How many bytes give the length of each unit.
    length_bytes: usize,
    is_hevc: bool,
    /// Whether an HEVC stream has one temporal layer, so that nothing refers to a "non-reference" picture.
    is_single_layer: bool,
}

#[derive(Debug, PartialEq)]
pub(super) enum Packet {
    /// Its units do not add up to it.
    Broken,
    /// No other frame is predicted from it.
    Disposable,
    Needed,
}

impl Framing {
    pub fn of(caps: &gst::CapsRef) -> Option<Self> {
        let structure = caps.structure(0)?;
        let (is_hevc, place) = match structure.get::<&str>("stream-format").ok()? {
            "avc" | "avc3" => (false, 4),
            "hvc1" | "hev1" => (true, 21),
            _ => return None,
        };
        let settings = *structure.get::<gst::Buffer>("codec_data").ok()?.map_readable().ok()?.get(place)?;
        Some(Self {
            length_bytes: usize::from(settings & 3) + 1,
            is_hevc,
            is_single_layer: settings >> 3 & 7 == 1,
        })
    }

    pub fn judge(self, mut packet: &[u8]) -> Packet {
        let mut verdict = Packet::Broken;
        while let Some((length, rest)) = packet.split_at_checked(self.length_bytes) {
            let length = length.iter().fold(0, |length, &byte| length << 8 | usize::from(byte));
            let Some((unit, after)) = rest.split_at_checked(length) else { return Packet::Broken };
            verdict = match unit.first() {
                Some(&header) if !self.is_disposable(header) => Packet::Needed,
                Some(_) if verdict == Packet::Broken => Packet::Disposable,
                _ => verdict,
            };
            packet = after;
        }
        verdict
    }

    /// True of a slice that nothing refers to, a delimiter, and extra information.
    fn is_disposable(self, header: u8) -> bool {
        match self.is_hevc {
            true => self.is_single_layer && matches!(header >> 1 & 63, 0 | 2 | 4 | 6 | 8 | 35 | 39 | 40),
            false => matches!(header, 1 | 6 | 9),
        }
    }
}
