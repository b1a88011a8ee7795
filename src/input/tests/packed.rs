//! Workbooks and gzip are opened, and other packed files are refused by name.

use std::io::Write;

use flate2::write::{GzEncoder, ZlibEncoder};
use flate2::{Compression, Crc};

use super::accounting::asks;
use super::dumps::noise;
use super::{draws, lines, read, read_in_chunks, refused};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_may_be_padded() {
    let bytes = noise(4000);
    let words = read(&bytes, "").values;
    for filler in [0, 0xff, 0x1a] {
        let padded = [gzip(&bytes[..1000]), vec![filler; 9], gzip(&bytes[1000..]), vec![filler; 512]].concat();
        let outcome = read(&padded, "");
        assert!(outcome.values == words && outcome.warnings[0].contains("512 B of padding"), "{:?}", outcome.warnings);
        assert_eq!(read_in_chunks(&padded, "", &[1, 3]), Ok(outcome));
    }
    assert_eq!(refused([gzip(&bytes), b"\0\0junk".into()].concat(), "", &["neither gzip data nor padding"]), 1000);
}

#[test]
fn other_packed_files_are_refused_by_name_even_inside_gzip() {
    let mut starts: Vec<(Vec<u8>, &str)> = (1..=9).map(|level| (format!("BZh{level}1AY&SY").into(), "bzip2")).collect();
    starts.extend([
        (b"\xfd7zXZ\0".into(), "xz"),
        (b"\x28\xb5\x2f\xfd".into(), "zstd"),
        (b"\x04\x22\x4d\x18".into(), "lz4"),
        (b"\x5d\0\0\x80\0\xff\xff\xff\xff\xff\xff\xff\xff\0".into(), "lzma"),
        (b"7z\xbc\xaf\x27\x1c".into(), "7z"),
        (b"PK\x03\x04".into(), "zip"),
        ([&noise(257)[..], b"ustar\0"].concat(), "tar"),
    ]);
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::default());
    zlib.write_all(&noise(3000)).unwrap();
    starts.push((zlib.finish().unwrap(), "zlib"));
    for (start, name) in starts {
        let file = [&start[..], &noise(4000)[start.len()..]].concat();
        assert_eq!(asks(&file, name)[0].len(), 1000);
        assert_eq!(asks(gzip(&file), name)[0].len(), 1000);
    }
    assert!(read([b"\xfd7zXZ\0", &noise(94)[..]].concat(), "--format u8").warnings[0].contains("xz"));
}

/// An archive of files that are stored as they are.
fn zip(files: &[(String, String)]) -> Vec<u8> {
    let (mut archive, mut directory) = (Vec::new(), Vec::new());
    for (name, text) in files {
        let mut crc = Crc::new();
        crc.update(text.as_bytes());
        let sizes = [crc.sum(), text.len() as u32, text.len() as u32, name.len() as u32].map(u32::to_le_bytes).concat();
        let common = [b"\x14\0\0\0\0\0\0\0\x21\0", &sizes[..]].concat();
        let offset = (archive.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x14\0", &common[..], &[0; 10], &offset, name.as_bytes()].concat());
        archive.extend([b"PK\x03\x04", &common[..], name.as_bytes(), text.as_bytes()].concat());
    }
    let end = [0, files.len() as u32 * 0x1_0001, directory.len() as u32, archive.len() as u32].map(u32::to_le_bytes);
    [&archive[..], &directory, b"PK\x05\x06", &end.concat(), &[0; 2]].concat()
}

/// A name, and lines of cells with commas between them.
type Sheet<'s> = (&'s str, &'s str);

fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    let each = |item: &dyn Fn(usize, &Sheet) -> String| {
        sheets.iter().enumerate().map(|(id, sheet)| item(id, sheet)).collect::<String>()
    };
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let list = each(&|id, (name, _)| format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#));
    let links =
        each(&|id, _| format!(r#"<Relationship Id="r{id}" Type="{kind}/worksheet" Target="worksheets/{id}.xml"/>"#));
    let root = format!(
        r#"<Relationships><Relationship Id="r" Type="{kind}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
    );
    let mut files = vec![
        ("_rels/.rels".into(), root),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{kind}"><sheets>{list}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ];
    for (id, (_, text)) in sheets.iter().enumerate() {
        let row = |(line, row): (&str, usize)| {
            let cell = |(text, column): (&str, char)| match text.parse::<f64>() {
                _ if text.is_empty() => String::new(),
                Ok(_) => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
                Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
            };
            format!(r#"<row r="{row}">{}</row>"#, line.split(',').zip('A'..).map(cell).collect::<String>())
        };
        let rows: String = text.lines().zip(1..).map(row).collect();
        files
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    zip(&files)
}

fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.is_empty() => "<table:table-cell/>".into(),
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        Err(_) => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>());
    let table = |(name, text): &Sheet| {
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, text.lines().map(row).collect::<String>())
    };
    let tables: String = sheets.iter().map(table).collect();
    zip(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        (
            "content.xml".into(),
            format!(
                "<office:document-content><office:spreadsheet>{tables}</office:spreadsheet></office:document-content>"
            ),
        ),
    ])
}

type Writer = fn(&[Sheet]) -> Vec<u8>;
pub(super) const WORKBOOKS: [(&str, Writer); 2] = [("xlsx", xlsx), ("ods", ods)];

#[test]
fn a_workbook_is_read_as_the_table_in_its_sheet() {
    let (values, others) = (draws(0, 255, 400), draws(0, 255, 300));
    let table =
        format!("Random numbers\n\n,n,u\n{},Mean,127.5", lines(&values, |index, value| format!(",{index},{value}")));
    let column = lines(&others, |_, value| value.to_string());
    for (format, workbook) in WORKBOOKS {
        let one = workbook(&[("Notes", "by hand"), ("Data", &table)]);
        let outcome = read(&one, &format!("--format {format}"));
        assert_eq!(outcome.values, values);
        assert!(outcome.description.starts_with(&format!("{format} sheet 'Data' (skipped 'Notes')")), "{outcome:?}");
        assert!(outcome.warnings[0].contains("line 404: skipped a summary row"), "{:?}", outcome.warnings);
        assert_eq!(read(gzip(&one), "--column u").values, values);

        let two = workbook(&[("A", &table), ("B", &column)]);
        assert_eq!(asks(&two, "2 sheets hold numbers"), [values.clone(), others.clone()]);
        assert_eq!(read(&two, "--column a!3").values, values);
        refused(&two, "--column C!", &["unknown sheet 'C'"]);

        assert_eq!(refused(workbook(&[("A", &format!("{column}oops\n{column}"))]), "", &["line 301:", "'oops'"]), 300);
        assert_eq!(read(workbook(&[("A", &"yes\nno\n".repeat(20))]), "").values, [1, 0].repeat(20));
        refused(workbook(&[("A", "words")]), "", &["no sheet holds numbers"]);
        refused(&one[..one.len() / 2], "", &["cannot be read"]);
        refused(&column, &format!("--format {format}"), &["this is not an"]);
    }
}
