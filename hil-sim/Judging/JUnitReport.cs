using System.Xml;
using System.Xml.Linq;

namespace AtoAdvisor.HilSim.Judging;

internal static class JUnitReport
{
    public static string Write(IReadOnlyList<Verdict> verdicts)
    {
        XElement suite = new(
            "testsuite",
            new XAttribute("name", "ato sim"),
            new XAttribute("tests", verdicts.Count),
            new XAttribute("failures", verdicts.Count(verdict => verdict.Failures.Count > 0)),
            verdicts.Select(TestCase)
        );
        return new XDocument(new XElement("testsuites", suite)) + "\n";
    }

    private static XElement TestCase(Verdict verdict)
    {
        XElement testCase = new(
            "testcase",
            new XAttribute("classname", "scenario"),
            new XAttribute("name", ForXml(verdict.Scenario.Name))
        );
        if (verdict.Failures.Count > 0)
        {
            testCase.Add(
                new XElement("failure", new XAttribute("message", ForXml(string.Join("; ", verdict.Failures))))
            );
        }

        return testCase;
    }

    private static string ForXml(string text) =>
        string.Concat(text.Where(next => XmlConvert.IsXmlChar(next) || char.IsSurrogate(next)));
}
