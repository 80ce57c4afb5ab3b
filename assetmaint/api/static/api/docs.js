"use strict";

const docs = document.getElementById("api-docs");
SwaggerUIBundle({
  domNode: docs,
  url: docs.dataset.schema,
  deepLinking: true,
  docExpansion: "none",
  validatorUrl: null, // its default is a public service
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = docs.dataset.csrf; // lets a signed-in user try it without a token
    return request;
  },
});
