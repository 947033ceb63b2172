from simreaders.proxies import plugin_xml

print(plugin_xml(), end="")
