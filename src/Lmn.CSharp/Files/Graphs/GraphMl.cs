using System.Xml;

namespace Lmn;

/// <summary>Reads GraphML as a stream. A DOCTYPE is passed over, so no entity is expanded and nothing is fetched.</summary>
internal sealed class GraphMl(XmlReader xml)
{
    private readonly MarkupGraph graph = new();
    private readonly Dictionary<string, string> attributeNames = [];
    private readonly Dictionary<string, string> edgeDefaults = [];

    private static XmlReaderSettings Settings => new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static MarkupGraph Read(byte[] bytes)
    {
        TextDecoder.AllowCodePages();
        return Read(() => XmlReader.Create(new MemoryStream(bytes), Settings));
    }

    public static MarkupGraph Read(string text) => Read(() => XmlReader.Create(new StringReader(text), Settings));

    private static MarkupGraph Read(Func<XmlReader> open)
    {
        try
        {
            using var xml = open();
            return new GraphMl(xml).ReadDocument();
        }
        catch (Exception error) when (error is XmlException or ArgumentException)
        {
            string cause = $"The file is not well-formed XML: {UserText.Printable(error.Message)}";
            throw new LmnException(
                ErrorKind.Graph, cause, "Correct it, or export the graph again.", error)
            { Row = (error as XmlException)?.LineNumber };
        }
    }

    private MarkupGraph ReadDocument()
    {
        if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName != "graphml")
        {
            throw GraphBuilder.Error(
                Line,
                $"opens {Wording.Quote(xml.LocalName)}, so this XML is not GraphML",
                "Export the graph as GraphML, GML or a list of edges.");
        }

        // The element that is open, and the attribute that the text to come belongs to.
        MarkupElement? element = null;
        (Dictionary<string, string> Attributes, string Name)? pending = null;
        string? edgeKey = null;
        int graphs = 0;
        while (xml.Read())
        {
            if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && pending is var (attributes, name))
            {
                attributes.TryAdd(name, xml.Value);
            }

            if (xml.NodeType == XmlNodeType.EndElement)
            {
                (pending, element) = (null, xml.LocalName is "node" or "edge" ? null : element);
            }

            if (xml.NodeType != XmlNodeType.Element)
            {
                continue;
            }

            pending = null;
            switch (xml.LocalName)
            {
                case "key":
                    string key = attributeNames[xml["id"] ?? ""] = Row.KeyOf(xml["attr.name"] ?? xml["id"] ?? "");
                    edgeKey = xml["for"] is "edge" or "all" && (GraphBuilder.Meaning(key) is not null || GraphBuilder.NamesType(key))
                        ? key
                        : null;
                    break;
                case "default" when edgeKey is not null && !xml.IsEmptyElement:
                    pending = (edgeDefaults, edgeKey);
                    break;
                case "graph" when graphs++ == 0:
                    graph.Directed = xml["edgedefault"] is { } direction ? direction == "directed" : null;
                    break;
                case "graph" or "hyperedge":
                    throw GraphBuilder.Error(Line, "has a second graph or a hyperedge", "Export one flat graph of ordinary edges.");
                case "node" or "edge":
                    element = Open() is var opened && xml.IsEmptyElement ? null : opened;
                    break;
                case "data" when element is not null && !xml.IsEmptyElement:
                    pending = (element.Attributes, attributeNames.GetValueOrDefault(xml["key"] ?? "") ?? Row.KeyOf(xml["key"] ?? ""));
                    break;
                case "NodeLabel" when element is not null && !xml.IsEmptyElement:
                    pending = (element.Attributes, "label");
                    break;
            }
        }

        foreach (var (name, value) in edgeDefaults)
        {
            graph.Edges.ForEach(edge => edge.Attributes.TryAdd(name, value));
        }

        return graphs > 0 ? graph : throw new LmnException(ErrorKind.Graph, "The GraphML file holds no graph.", "Export the graph again.");
    }

    private MarkupElement Open()
    {
        bool isNode = xml.LocalName == "node";
        if (xml["directed"] is { } own && (graph.Directed ??= own == "true") != (own == "true"))
        {
            throw GraphBuilder.Error(Line, "mixes directed and undirected edges", "Make them all one or the other.");
        }

        var element = graph.Add(isNode, Line);
        foreach (string name in isNode ? ["id"] : (string[])["source", "target"])
        {
            element.Attributes[name] = xml[name] ?? "";
        }

        return element;
    }
}
