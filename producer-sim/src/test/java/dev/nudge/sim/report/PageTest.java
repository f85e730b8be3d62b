package dev.nudge.sim.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class PageTest {
    private static final String MARKUP = "<script>'&\"</script>";

    @Test
    void usersTextStaysText() {
        String html = new Page(MARKUP)
                .heading(MARKUP)
                .paragraph(MARKUP)
                .sheet(new Sheet(List.of(MARKUP), List.of(List.of(MARKUP))))
                .plots(plot(MARKUP, 1))
                .html();

        assertThat(html).doesNotContain("<script").contains("&lt;script&gt;&#39;&amp;&quot;");
    }

    @Test
    void aPlotIsWellFormedEvenIfItIsFlat() throws Exception {
        String svg = plot(MARKUP, 0).svg();

        var image =
                DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new InputSource(new StringReader(svg)));

        assertThat(image.getElementsByTagName("title").item(0).getTextContent()).isEqualTo(MARKUP);
        assertThat(svg).doesNotContain("NaN");
    }

    @Test
    void theCsvHasEveryPointAndNoFormula() {
        assertThat(new Page("").plots(plot("=1,2", 5)).csv().lines())
                .containsExactly(Page.CSV_HEADER, "\"'=1,2\",\"'=1,2\",1.0,0.0,0.0", "\"'=1,2\",\"'=1,2\",2.0,5.0,0.0");
    }

    @Test
    void axesEndOnRoundNumbers() {
        assertThat(Scale.reaching(13_535).labels()).containsExactly("0", "5,000", "10,000", "15,000");
        assertThat(Scale.reaching(0.3).labels()).startsWith("0.00", "0.05").endsWith("0.30");
    }

    private static Plot plot(String name, double last) {
        return new Plot(
                name, name, name, List.of(new Series(name, 0, Series.Stroke.SOLID, new double[] {1, 2}, new double[] {
                    0, last
                })));
    }
}
