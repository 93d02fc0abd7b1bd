// What the dialogs share. Each node's .html loads this, so it may run more than once.
window.ambDialog = (() => {
  /** Commands can change some settings of these nodes. */
  const TAKE_COMMANDS = ['amb-decoder-in', 'amb-lap-pair', 'amb-talk'];
  const COLOURS = { timing: '#f3c969', keeping: '#a9d6a0', outputs: '#9cc7ea', screens: '#cdb5e6' };
  const isVariable = (value) => /^\$\{.+\}$/.test(value);
  const isBlank = (value) => String(value ?? '').trim() === '';
  const toNumber = (value) => (/^\s*\d+([.,]\d+)?\s*$/.test(value) ? Number(String(value).replace(',', '.')) : NaN);
  const input = (name) => $(`#node-input-${name}`);

  /** A property whose `check` returns nothing, or the key and values of its complaint. */
  function checked(name, value, check) {
    return {
      value,
      // Node-RED shows a returned text only if the validator declares two parameters.
      validate(typed, options) {
        const complaint = isVariable(typed) ? undefined : check.call(this, typed);
        if (!complaint) return true;
        return options ? `${this._(`label.${name}`)}: ${this._(...complaint)}` : false;
      },
    };
  }

  /** Blank means the default, as it does at run time. */
  function number(name, value, { min, max, whole = false, also }) {
    return checked(name, value, function (typed) {
      const amount = isBlank(typed) ? Number(value) : toNumber(typed);
      const fits = amount >= min && amount <= max && (!whole || Number.isInteger(amount));
      return fits ? also?.call(this, amount) : [whole ? 'common.whole' : 'common.number', { min, max }];
    });
  }

  function host(isRequired) {
    return checked('host', '', function (typed) {
      if (isBlank(typed)) return isRequired.call(this) ? ['common.required'] : undefined;
      return /^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(typed.trim()) ? undefined : ['common.host'];
    });
  }

  /** Another property's value: as typed while this node's dialog is open, else as saved. */
  function current(node, name) {
    return $('#dialog-form').data('ambNode') === node.id ? input(name).val() : node[name];
  }

  function prepareFields(node, defaults) {
    $('#dialog-form').data('ambNode', node.id);
    for (const [name, { value, ifMissing = value }] of Object.entries(defaults)) {
      const field = input(name);
      if (isVariable(node[name]) && field.is('select, :checkbox')) {
        // A select or a checkbox would overwrite the variable.
        field.replaceWith($('<input type="text">').attr('id', field.attr('id')).val(node[name]));
      } else if (node[name] === undefined) {
        // The flow was saved before this property existed.
        if (field.is(':checkbox')) field.prop('checked', ifMissing);
        else field.val(ifMissing);
      }
    }
    if ($('.amb-dialog details .input-error').length) $('.amb-dialog details').prop('open', true);
  }

  /** A setting that the desk or a command has changed gets a note, with buttons to adopt or to drop that value. */
  function noteInForce(node, url, name, value) {
    const field = input(name);
    const option = field.find('option').filter((_, each) => each.value === String(value));
    const asText = Array.isArray(value) ? value.join(', ') : String(value);
    const shown = typeof value === 'boolean' ? node._(value ? 'common.on' : 'common.off') : option.text() || asText;
    const note = $('<div class="form-tips amb-in-force">').insertAfter(field.closest('.form-row'));
    const words = $('<span>').text(`${node._('common.inForce')} ${shown || '–'}`);
    const button = (key) => $('<button type="button" class="red-ui-button red-ui-button-small">').text(node._(key));
    const adopt = button('common.adopt').on('click', () => {
      if (field.is(':checkbox')) field.prop('checked', value);
      else field.val(asText);
      field.trigger('change');
      note.remove();
    });
    const drop = button('common.drop').on('click', () => {
      $.ajax({ url: `${url}&${$.param({ name })}`, method: 'DELETE' })
        .done(() => note.remove())
        .fail(({ status }) => words.text(node._('common.dropFailed', { status })));
    });
    note.append(words, adopt, drop);
    note.closest('details').prop('open', true);
  }

  function showInForce(node) {
    const url = `amb-timing/${node.type}/in-force?${$.param({ id: node.id })}`;
    $.getJSON(url, (inForce) => {
      if ($('#dialog-form').data('ambNode') !== node.id) return;
      for (const [name, value] of Object.entries(inForce)) noteInForce(node, url, name, value);
    });
  }

  /** An editable list whose rows are objects. A column is `{ name, flex }`, or `{ name, checkbox: default }`. */
  function showRows(node, property, columns) {
    const addItem = (row, _, item) => {
      row.addClass('amb-row');
      for (const { name, flex, checkbox } of columns) {
        const title = node._(`column.${name}`);
        const field = $('<input>').attr({ 'data-column': name, 'aria-label': title, title });
        if (checkbox === undefined)
          field
            .attr({ type: 'text', placeholder: title })
            .css({ flex })
            .val(item[name] ?? '')
            .appendTo(row);
        else
          $('<label>')
            .append(field.attr('type', 'checkbox').prop('checked', item[name] ?? checkbox), $('<span>').text(title))
            .appendTo(row);
      }
    };
    $(`#amb-${property}`)
      .editableList({ addItem, removable: true, height: 200 })
      .editableList('addItems', node[property] ?? []);
  }

  /** The list's rows, without those left empty. */
  function readRows(property) {
    const valueOf = (field) => (field.type === 'checkbox' ? field.checked : field.value.trim());
    return $(`#amb-${property}`)
      .editableList('items')
      .toArray()
      .map((row) =>
        Object.fromEntries(
          $(row)
            .find('input')
            .toArray()
            .map((field) => [field.dataset.column, valueOf(field)]),
        ),
      )
      .filter((row) => Object.values(row).some((value) => typeof value === 'string' && value !== ''));
  }

  /** Sends the values as they stand in the dialog, deployed or not, and shows what comes of them. */
  function prepareTest(node, defaults) {
    const [button, result] = [$('#amb-test'), $('.amb-result')];
    const show = (message, failed) => result.text(message).toggleClass('amb-failed', failed);
    button.on('click', () => {
      const values = { id: node.id, editorLanguage: node._('common.language') };
      for (const name of Object.keys(defaults))
        values[name] = input(name).is(':checkbox') ? input(name).prop('checked') : input(name).val();
      button.prop('disabled', true);
      show(node._('common.testing'), false);
      $.ajax({
        url: `amb-timing/${node.type}/test`,
        method: 'POST',
        contentType: 'application/json',
        data: JSON.stringify(values),
      })
        .done((outcome) => {
          show(outcome.message, !outcome.ok);
          button.trigger('amb-tested', outcome);
        })
        .fail(({ status }) => show(node._('common.testFailed', { status }), true))
        .always(() => button.prop('disabled', false));
    });
  }

  /** The track of the other nodes on this tab, else the first there is, else a new one. */
  function trackFor(node) {
    const tracks = [];
    RED.nodes.eachConfig((config) => void (config.type === 'amb-track' && tracks.push(config.id)));
    const neighbour = RED.nodes.filterNodes({ z: node.z }).find(({ track }) => tracks.includes(track));
    if (neighbour || tracks.length > 0) return neighbour?.track ?? tracks[0];
    const _def = RED.nodes.getType('amb-track');
    const track = { id: RED.nodes.id(), type: 'amb-track', name: '', users: [], changed: true, valid: true, _def };
    RED.nodes.add({ ...track, _: _def._, label: _def.label });
    return track.id;
  }

  /** Every dialog has this row, above the name. */
  function addTrackRow(type) {
    const row = `<div class="form-row">
      <label for="node-input-track"><i class="fa fa-road"></i> <span data-i18n="common.track"></span></label>
      <input type="text" id="node-input-track" style="width: calc(100% - 160px)" />
    </div>`;
    const template = $(`script[data-template-name="${type}"]`);
    template.text(template.text().replace(/<div class="form-row">\s*<label for="node-input-name">/, `${row}$&`));
  }

  function register(type, { family, defaults, outputs, prepare, needsTrack = false, ...definition }) {
    addTrackRow(type);
    RED.nodes.registerType(type, {
      category: 'AMB timing',
      color: COLOURS[family],
      icon: `${type}.svg`,
      inputs: 1,
      outputs: outputs.length,
      defaults: { name: { value: '' }, track: { value: '', type: 'amb-track', required: needsTrack }, ...defaults },
      onadd() {
        // An imported node is in the flow already, and stays as it was saved.
        if (!this.track && !RED.nodes.node(this.id)) this.track = trackFor(this);
      },
      paletteLabel() {
        return this._('label.palette');
      },
      label() {
        return this.name || type;
      },
      labelStyle() {
        return this.name ? 'node_label_italic' : '';
      },
      outputLabels(index) {
        return this._(`output.${outputs[index]}`);
      },
      oneditprepare() {
        prepareFields(this, defaults);
        prepareTest(this, defaults);
        prepare?.call(this);
        if (TAKE_COMMANDS.includes(type)) showInForce(this);
      },
      ...definition,
    });
  }

  /**
   * When the dashboard is installed after the import, the editor replaces the unknown nodes type by type. It then loses
   * count of who uses the dashboard's theme, and the first deploy would warn that nobody does.
   */
  function countUsersAgain() {
    const count = (node) => void (node.type.startsWith('ui-') && RED.nodes.updateConfigNodeUsers(node));
    RED.nodes.eachConfig(count);
    RED.nodes.eachNode(count);
  }
  if (!window.ambDialog)
    RED.events.on('registry:node-type-added', (type) => type.startsWith('ui-') && setTimeout(countUsersAgain));

  return { checked, current, host, input, isBlank, number, readRows, register, showRows, toNumber };
})();
