// Play, pause and step through the frames that website/films.py drew.
addEventListener("DOMContentLoaded", () => {
  for (const film of document.querySelectorAll(".film")) {
    const [button, slider, picture] = ["button", "input", "img"].map((tag) => film.querySelector(tag));
    const captions = JSON.parse(film.dataset.captions);
    let timer = null;

    function show() {
      picture.src = `${film.dataset.folder}/${slider.value}.png`;
      film.lastElementChild.innerHTML = captions[slider.value];
    }
    function pause() {
      clearInterval(timer);
      timer = null;
      button.textContent = "▶";
    }
    function advance() {
      slider.value = (Number(slider.value) + 1) % captions.length;
      show();
      if (slider.value === slider.max) pause();
    }
    slider.oninput = show;
    button.onclick = () => {
      if (timer) return pause();
      button.textContent = "❚❚";
      timer = setInterval(advance, 700);
    };
  }
});
