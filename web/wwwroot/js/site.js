(() => {
  ratebook.keepAddress = (path, query) => {
    // The user may have followed a link while this was on its way.
    if (location.pathname === path) {
      const search = new URLSearchParams(query).toString();
      history.replaceState(history.state, '', search ? `${path}?${search}` : path);
    }
  };

  ratebook.save = async (name, content) => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(await new Response(await content.stream()).blob());
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };

  const actions = {
    theme: ratebook.switchTheme,
    print: () => print(),
    skip: () => document.querySelector('main').querySelector('input, select, button, a')?.focus(),
  };
  addEventListener('click', event => actions[event.target.closest?.('[data-action]')?.dataset.action]?.());

  // A list offers only what matches its field, so opening it sets the text aside until something is chosen.
  const isSearch = event => event.target.matches?.('input[list]');
  const setAside = field => [field.placeholder, field.value] = [field.value || field.placeholder, ''];
  const bringBack = field => [field.value, field.placeholder] = [field.value || field.placeholder, ''];
  addEventListener('pointerdown', event => isSearch(event) && event.target !== document.activeElement && setAside(event.target));
  addEventListener('focusout', event => isSearch(event) && bringBack(event.target));
  addEventListener('pointercancel', event => isSearch(event) && bringBack(event.target));
  addEventListener('input', event => isSearch(event) && (event.target.placeholder = ''));
  addEventListener('keydown', event => {
    const field = event.target;
    if (isSearch(event) && event.key === 'ArrowDown' && field.selectionEnd - field.selectionStart === field.value.length) {
      setAside(field);
    } else if (isSearch(event) && event.key === 'Enter' && field.value) {
      const matches = [...field.list.options].filter(option => option.value.toLowerCase().includes(field.value.toLowerCase()));
      if (matches.length === 1) {
        field.value = matches[0].value;
        field.dispatchEvent(new Event('input', { bubbles: true }));
      }
    }
  });

  // A half-typed or impossible date reads as empty, which would pass for the default. FormState.Date refuses it instead.
  addEventListener('keyup', ({ target: field }) => {
    if (field.type === 'date' && field.value === '') {
      Object.defineProperty(field, 'value', { value: field.validity.badInput ? 'unfinished' : '', configurable: true });
      field.dispatchEvent(new Event('input', { bubbles: true }));
      delete field.value;
    }
  });

  // After a restart the server no longer knows the page, but its address holds the view.
  document.getElementById('components-reconnect-modal').addEventListener('components-reconnect-state-changed', event => {
    if (event.detail.state === 'rejected') {
      location.reload();
    }
  });

  // Only the browser knows the user's time zone.
  const times = new Intl.DateTimeFormat(navigator.language, { dateStyle: 'short', timeStyle: 'short' });
  customElements.define('local-time', class extends HTMLElement {
    static observedAttributes = ['datetime'];

    attributeChangedCallback(_name, _before, time) {
      (this.shadowRoot ?? this.attachShadow({ mode: 'open' })).textContent = time ? times.format(new Date(time)) : '';
    }
  });
})();
