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
    skip: () => document.querySelector('main').querySelector('input:not([type=hidden]), button, a')?.focus(),
  };
  addEventListener('click', event => actions[event.target.closest?.('[data-action]')?.dataset.action]?.());

  ratebook.remember = (name, value) => {
    document.cookie = `${name}=${encodeURIComponent(value)}; path=/; max-age=31536000; samesite=lax`;
  };

  // Replaces a text that is kept in numbered parts. If the browser has no room for all of them, it keeps none.
  ratebook.keepParts = (key, parts) => {
    const forget = () => Object.keys(sessionStorage)
      .filter(known => known.startsWith(`${key}:`))
      .forEach(known => sessionStorage.removeItem(known));
    forget();
    try {
      parts.forEach((part, place) => sessionStorage.setItem(`${key}:${place}`, part));
    } catch {
      forget();
    }
  };

  // The field may be inside a panel that is still opening.
  ratebook.focusField = (key, triesLeft = 20) => {
    const field = [...document.querySelectorAll(`[data-field="${CSS.escape(key)}"]`)].find(one => one.checkVisibility());
    field?.focus();
    if (field && field === document.activeElement) {
      field.scrollIntoView({ block: 'center' });
    } else if (triesLeft > 0) {
      setTimeout(() => ratebook.focusField(key, triesLeft - 1), 100);
    }
  };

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
