// The container's health check. The image has no curl.
const response = await fetch(`http://127.0.0.1:${process.env.PORT}/health`).catch(() => undefined);
console.log(response ? await response.text() : 'The server does not answer');
process.exitCode = response?.ok ? 0 : 1;
