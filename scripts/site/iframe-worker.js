// The theme searches in a web worker, which browsers refuse to a page that is opened from a folder.
// There the worker's script runs in a hidden frame instead. The `offline` plugin finds this file by
// its name, and then loads nothing from the web.
if (location.protocol === "file:") {
  window.Worker = class extends EventTarget {
    constructor(url) {
      super();
      const frame = document.createElement("iframe");
      frame.hidden = true;
      document.body.append(frame);
      const scope = frame.contentWindow;
      scope.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));

      const script = scope.document.createElement("script");
      script.src = new URL(url, location.href);
      this.scope = new Promise((resolve) => (script.onload = () => resolve(scope)));
      scope.document.head.append(script);
    }

    postMessage(data) {
      this.scope.then((scope) => scope.dispatchEvent(new MessageEvent("message", { data })));
    }
  };
}
