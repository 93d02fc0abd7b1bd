import { strToU8, zipSync } from 'fflate';

const escaped = (text) => text.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** An .xlsx file. A sheet is rows of texts, numbers and nulls, or else its XML. */
export function workbook(sheets, sharedStrings = '', { styles = '', nameOf = (name) => name } = {}) {
  const cell = (value, column, line) => {
    const at = `r="${String.fromCharCode(65 + column)}${line}"`;
    if (value === null) return '';
    return typeof value === 'number'
      ? `<c ${at}><v>${value}</v></c>`
      : `<c ${at} t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  };
  const xml = (rows) =>
    `<sheetData>${rows.map((row, i) => `<row r="${i + 1}">${row.map((value, column) => cell(value, column, i + 1)).join('')}</row>`).join('')}</sheetData>`;
  const names = Object.keys(sheets);
  const files = {
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Target="worksheets/s${i}.xml"/>`).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${sharedStrings}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
  };
  Object.values(sheets).forEach(
    (rows, i) =>
      (files[`xl/worksheets/s${i}.xml`] = `<worksheet>${typeof rows === 'string' ? rows : xml(rows)}</worksheet>`),
  );
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [nameOf(name), strToU8(text)]))),
  );
}
