// What amb-decoder-in's dialog has beyond the others: the decoders that are heard, the port on offer, and the recording.
window.ambDecoderDialog = (() => {
  const POLL_MS = 2000;
  const ROUTES = 'amb-timing/amb-decoder-in';
  const setField = (name, value) => $(`#node-input-${name}`).val(value).trigger('change');

  function listDecoders(node, list, choose) {
    if (!document.contains(list[0])) return;
    const show = (decoders) => {
      if (list.data('shown') === JSON.stringify(decoders)) return;
      const button = ({ decoderId, host }) =>
        $('<button type="button" class="red-ui-button">')
          .text(`${node._('found.decoder')} ${decoderId} · ${host}`)
          .on('click', () => choose(host));
      list.data('shown', JSON.stringify(decoders)).empty().append(decoders.map(button));
      $('#amb-none-heard').toggle(decoders.length === 0);
    };
    $.getJSON(`${ROUTES}/found`, show).always(() => setTimeout(() => listDecoders(node, list, choose), POLL_MS));
  }

  function saveRecording(node) {
    $.ajax({ url: `${ROUTES}/recording`, data: { id: node.id }, dataType: 'text' })
      .done((recording) => {
        const href = URL.createObjectURL(new Blob([recording], { type: 'text/plain' }));
        Object.assign(document.createElement('a'), { href, download: 'decoder-recording.txt' }).click();
        $('#amb-not-saved').text('');
      })
      .fail(() => $('#amb-not-saved').text(node._('found.noBytes')));
  }

  function prepare(node) {
    const offer = $('#amb-take-port').hide();
    // Whoever takes a decoder from the list wants its port too.
    let takesPort = false;
    $('#amb-test').on('amb-tested', (_, { port }) => {
      if (port && takesPort) setField('port', port);
      offer
        .toggle(Boolean(port) && !takesPort)
        .text(node._('found.takePort', { port }))
        .data('port', port);
      takesPort = false;
    });
    offer.on('click', () => setField('port', offer.hide().data('port')));
    $('#amb-save').on('click', () => saveRecording(node));
    listDecoders(node, $('#amb-decoders'), (host) => {
      takesPort = true;
      setField('host', host);
      $('#amb-test').trigger('click');
    });
  }

  return { prepare };
})();
