namespace AtoAdvisor.BrowserTests;

/// <summary>Each lists what is wrong with a page.</summary>
internal static class Scripts
{
    /// <summary>As it is drawn, so with any scaling of a drawing.</summary>
    public const string SmallText = """
        [...document.querySelectorAll('body *')]
          .filter(each => each.checkVisibility() && [...each.childNodes].some(node => node.nodeType === 3 && node.data.trim()))
          .map(each => {
            const matrix = each.getScreenCTM?.();
            const scale = matrix ? Math.hypot(matrix.a, matrix.b) : 1;
            return [each.textContent.trim(), scale * parseFloat(getComputedStyle(each).fontSize)];
          })
          .filter(([, px]) => px < 11)
          .map(([text, px]) => `${text}: ${px.toFixed(1)} px at ${innerWidth}`)
        """;

    public const string CutText = """
        [...document.querySelectorAll('body, section, header, header div, footer, nav, [data-room]')]
          .filter(each => {
            const hidesOverflow = getComputedStyle(each).overflowY === 'hidden' || each.matches('header');
            return each.scrollWidth > each.clientWidth + 2 || (hidesOverflow && each.scrollHeight > each.clientHeight + 2);
          })
          .map(each => `${each.outerHTML.slice(0, 80)} at ${innerWidth}`)
        """;

    public const string OverlappingLabels = """
        () => {
          const labels = [...document.querySelectorAll('#strip text, #strip .lamp')]
            .map(each => [each.textContent, each.getBoundingClientRect()]);
          const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
          return labels.flatMap(([text, box], i) => labels.slice(0, i)
            .filter(([, other]) => overlap(box, other))
            .map(([other]) => `${text} over ${other}`));
        }
        """;

    public const string CellsBeyondThePage = """
        [...document.querySelectorAll('th, td')]
          .filter(cell => cell.getBoundingClientRect().right > innerWidth + 0.5)
          .map(cell => cell.textContent)
        """;
}
