//! Currencies: their codes, the signs that shops write, and how finely each is divided.

/// Currencies whose sign comes before the amount. The others are written with their code.
const SIGNS: [(&str, &str); 17] = [
    ("AUD", "A$"),
    ("BRL", "R$"),
    ("CAD", "CA$"),
    ("CNY", "CN¥"),
    ("EUR", "€"),
    ("GBP", "£"),
    ("HKD", "HK$"),
    ("ILS", "₪"),
    ("INR", "₹"),
    ("JPY", "¥"),
    ("KRW", "₩"),
    ("MXN", "MX$"),
    ("NZD", "NZ$"),
    ("PHP", "₱"),
    ("SGD", "S$"),
    ("TRY", "₺"),
    ("USD", "$"),
];
const CODES: &str = "AED ARS AUD BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CRC CZK DKK DOP EGP EUR GBP GEL HKD HRK HUF IDR \
    ILS INR IQD ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN PYG QAR RON RSD RUB SAR SEK SGD \
    THB TND TRY TWD UAH USD UYU VND ZAR";
/// Words that stand for a currency, in lower case, but for those of one letter.
const WORDS: &str = "kr zł zl kč ft lei leu tl rs rp rm kn fr sfr dh dhs ksh tk sr lv лв руб рублей грн din дин тг сом euro \
    euros eur usd chf yen 円 元 원 đ vnđ บาท ريال درهم جنيه تومان R р";
const WITHOUT_CENTS: &str = "CLP COP HUF IDR ISK JPY KRW PYG VND";
const IN_THOUSANDTHS: &str = "BHD IQD JOD KWD LYD OMR TND";
/// Languages that write a decimal comma.
const WITH_COMMA: &str =
    "bg ca cs da de el es et fi fr hr hu id it lt lv nb nl nn no pl pt ro ru sk sl sr sv tr uk vi";

fn is_in(list: &str, word: &str) -> bool {
    !word.is_empty() && list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

pub fn is_code(word: &str) -> bool {
    word.len() == 3 && CODES.split(' ').any(|code| code == word)
}

pub(super) fn is_sign(mark: char) -> bool {
    matches!(mark, '$' | '£' | '¥' | '฿' | '৳' | '￥' | '＄' | '\u{20A0}'..='\u{20C0}')
}

pub(super) fn is_word(word: &str) -> bool {
    let lower = word.to_lowercase();
    is_code(word) || WORDS.split(' ').any(|known| known == word || known == lower && word.chars().count() > 1)
}

/// How many decimals an amount can have.
pub fn decimals(currency: &str) -> usize {
    match currency {
        _ if is_in(WITHOUT_CENTS, currency) => 0,
        _ if is_in(IN_THOUSANDTHS, currency) => 3,
        _ => 2,
    }
}

/// `language` is a tag such as `de-AT`. Mexico and Switzerland write a point.
pub fn writes_comma(language: &str) -> bool {
    let mut parts = language.split(['-', '_']);
    is_in(WITH_COMMA, parts.next().unwrap_or_default()) && !is_in("mx ch us pe", parts.next().unwrap_or("-"))
}

/// `currency` is a code or a sign, or empty if it is not known.
pub fn with_currency(number: &str, currency: &str) -> String {
    match SIGNS.iter().find(|(code, _)| code.eq_ignore_ascii_case(currency)) {
        Some((_, sign)) => format!("{sign}{number}"),
        None if currency.ends_with(char::is_alphabetic) => {
            let is_code = currency.len() == 3 && currency.is_ascii();
            format!("{} {number}", if is_code { currency.to_uppercase() } else { currency.into() })
        }
        None => format!("{currency}{number}"),
    }
}
