<symbols/>
