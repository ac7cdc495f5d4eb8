// The server refuses such a request before it reads the form, so its page could not say why.
for (const chooser of document.querySelectorAll("[data-most-files]")) {
  const mostFiles = Number(chooser.dataset.mostFiles);
  const mostBytes = Number(chooser.dataset.mostTotalBytes);
  chooser.addEventListener("change", () => {
    const bytes = [...chooser.files].reduce((sum, file) => sum + file.size, 0);
    let refusal = "";
    if (chooser.files.length > mostFiles) {
      refusal = `These are ${chooser.files.length} files; the limit is ${mostFiles}. Send them as a zip archive.`;
    } else if (bytes > mostBytes) {
      refusal = `They have ${Math.ceil(bytes / 1e6)} MB; the limit is ${mostBytes / 1e6} MB. Send them in parts.`;
    }
    chooser.setCustomValidity(refusal);
    if (refusal) chooser.reportValidity();
  });
}
