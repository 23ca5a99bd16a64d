import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;

/** Prints what an XPath expression selects in an XML file. */
public class XPathTool {
    public static void main(String[] args) {
        if (args.length != 2) {
            System.err.println("Usage: xpath <expression> <file.xml>");
            System.exit(2);
        }
        try {
            Object result = XPathFactory.newInstance().newXPath()
                    .evaluateExpression(args[0], new InputSource(args[1])).value();
            if (result instanceof XPathNodes nodes) {
                for (Node node : nodes) System.out.println(node.getTextContent());
            } else {
                System.out.println(result);
            }
        } catch (XPathExpressionException e) {
            System.err.println("xpath: " + e.getMessage());
            System.exit(1);
        }
    }
}
